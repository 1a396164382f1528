import { type Span, splitLines } from '../text/source-file';
import type { Diagnostic, ExpansionSite } from './diagnostic';

type Texts = ReadonlyMap<string, { readonly text: string }>;
type Mover = (span: Span) => Span | undefined;

/** Gives a function that maps a span of the old text to the new text, assuming that one run of lines was edited. */
function moverFor(oldText: string, newText: string): Mover {
  if (oldText === newText) return (span) => span;
  const [before, after] = [splitLines(oldText), splitLines(newText)];
  const shift = after.length - before.length;
  let head = 0;
  while (head < before.length && before[head] === after[head]) head++;
  return (span) => {
    if (span.line < head) return span;
    const start = before[span.line]?.slice(0, span.end);
    const line = [span.line + shift, span.line].find((candidate) => after[candidate]?.slice(0, span.end) === start);
    return line === undefined ? undefined : { ...span, line };
  };
}

/**
 * Moves old diagnostics to their places in the edited text, so that they can be shown until fresh ones are ready. A
 * diagnostic is dropped if the code that it points at was edited.
 */
export function carryOver(diagnostics: readonly Diagnostic[], before: Texts, after: Texts): Diagnostic[] {
  const movers = new Map<string, Mover>();
  const move: Mover = (span) => {
    const [old, current] = [before.get(span.file), after.get(span.file)];
    if (!old || !current) return undefined;
    if (!movers.has(span.file)) movers.set(span.file, moverFor(old.text, current.text));
    return movers.get(span.file)?.(span);
  };
  const moveOrigin = (origin: ExpansionSite | undefined): ExpansionSite | undefined =>
    origin && { ...origin, at: move(origin.at) ?? origin.at, parent: moveOrigin(origin.parent) };
  return diagnostics.flatMap(({ code, severity, message, span, through, origin, related }) => {
    const moved = move(span);
    const places = related?.flatMap((place) => [move(place.span)].flatMap((at) => (at ? { ...place, span: at } : [])));
    return moved
      ? {
          code,
          severity,
          message,
          span: moved,
          through: through && move(through),
          origin: moveOrigin(origin),
          related: places,
        }
      : [];
  });
}
