import { distance } from 'fastest-levenshtein';

/** The edit distance, except that two swapped neighbouring letters count as one mistake and not two. */
function typos(typed: string, candidate: string): number {
  const edits = distance(typed, candidate);
  if (edits !== 2 || typed.length !== candidate.length) return edits;
  const at = [...typed].findIndex((letter, index) => letter !== candidate[index]);
  const swapped = typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2);
  return swapped === candidate ? 1 : edits;
}

function ranked(typed: string, candidates: Iterable<string>): { name: string; typos: number }[] {
  const wanted = typed.toLowerCase();
  const tolerance = Math.min(3, Math.max(1, Math.floor(wanted.length / 3)));
  const near: { name: string; typos: number }[] = [];
  for (const name of candidates) {
    if (Math.abs(name.length - wanted.length) > tolerance) continue;
    const count = typos(wanted, name.toLowerCase());
    if (count <= tolerance && count < wanted.length) near.push({ name, typos: count });
  }
  return near.sort((left, right) => left.typos - right.typos);
}

/** The candidates that `typed` may be a misspelling of, best first. Case is ignored. */
export function nearestNames(typed: string, candidates: Iterable<string>, most = 1): string[] {
  return ranked(typed, candidates)
    .slice(0, most)
    .map(({ name }) => name);
}

/** The nearest candidate and all that are just as near. */
export function tiedNames(typed: string, candidates: Iterable<string>): string[] {
  const near = ranked(typed, candidates);
  return [...new Set(near.filter((other) => other.typos === near[0].typos).map(({ name }) => name))];
}
