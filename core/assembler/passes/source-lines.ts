import { noBreakSpaces } from '../../text/encoding';
import { LIMITS } from '../../text/limits';
import { beforeEndMark, fileName, type SourceFile, type Span } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import { LineCache } from '../parse/line-cache';
import type { LexedLine } from '../parse/syntax';

export const PROGRAM_TOO_LARGE = `The program passes the limit of ${LIMITS.lines} lines or ${LIMITS.tokens} tokens, counting each include and macro expansion.`;

/** Says what the text is, when it is plainly not source. */
function otherContent(text: string, blanks: string): string | undefined {
  if (
    /^\s*:[\da-f]{10,}\s*$/im.test(
      text
        .slice(0, 600)
        .trimStart()
        .split(/[\r\n]/)[0],
    )
  )
    return 'an Intel HEX file';
  const head = text.slice(0, 4096);
  // eslint-disable-next-line no-control-regex -- control characters are what gives a binary file away
  const controls = head.match(/[\x00-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0;
  // Filler of FFh decodes as no-break spaces.
  const hasFiller = [...blanks].some((blank) => head.includes(blank.repeat(256)));
  return (controls > 1 && controls > head.length / 50) || hasFiller ? 'a binary file' : undefined;
}

/** Some DOS editors padded the last sector with zeros in place of Ctrl-Z. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text[end - 1] === '\0') end--;
  return end > 0 ? text.slice(0, end) : text;
}

function warnOfLostCharacters(context: AssemblyContext, file: SourceFile, lines: readonly LexedLine[]): void {
  if (!file.text.includes('\ufffd')) return;
  const line = lines.findIndex(({ text }) => text.includes('\ufffd'));
  if (line < 0) return;
  const start = lines[line].text.indexOf('\ufffd');
  const message =
    'Some characters could not be decoded, and saving would destroy them. Reopen the file with its own encoding, such as DOS (CP 437).';
  context.report.add('lost-characters', undefined, { file: file.path, line, start, end: start + 1 }, message);
}

/** Reads and lexes a file. A failure is reported `at` the place that asked for it. */
export function readLines(
  context: AssemblyContext,
  path: string,
  at: Span,
  statement?: Statement,
): readonly LexedLine[] | undefined {
  const refuse = (code: 'limit' | 'unreadable-file' | 'not-source', message: string): undefined => {
    context.report.add(code, statement, at, message);
    return undefined;
  };
  const file = context.reader.read(path);
  if ('problem' in file) return refuse(file.tooLarge ? 'limit' : 'unreadable-file', file.problem);
  context.files.set(path, file);
  if (file.text.length > LIMITS.fileBytes)
    return refuse('limit', `${fileName(path)} is larger than the limit of ${LIMITS.fileBytes} bytes.`);
  const text = withoutPadding(beforeEndMark(file.text));
  const blanks = noBreakSpaces(file.encoding);
  // A binary file can hold a Ctrl-Z long before its first line end.
  const content = otherContent(
    /[\r\n]/.test(text)
      ? text
      : withoutPadding(file.text)
          .slice(0, text.length + 64)
          .replace('\x1a', ' '),
    blanks,
  );
  if (content)
    return refuse(
      'not-source',
      `${fileName(path)} is ${content}, not assembly source. Disassemble it to get source (st6 disasm).`,
    );

  const lines = (context.options.cache ?? new LineCache()).linesOf(path, text, blanks);
  if (!lines) return refuse('limit', PROGRAM_TOO_LARGE);
  warnOfLostCharacters(context, file, lines);
  return lines;
}
