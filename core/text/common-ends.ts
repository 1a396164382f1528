/**
 * The length of the longest match. It compares whole slices, which JavaScript does far faster than a loop over
 * characters.
 */
function longestMatch(limit: number, matches: (from: number, to: number) => boolean): number {
  let length = 0;
  for (const step of [4096, 64, 1]) while (length + step <= limit && matches(length, length + step)) length += step;
  return length;
}

/** How many characters two texts share at their start, and how many of the rest at their end. */
export function commonEnds(one: string, other: string): { readonly head: number; readonly tail: number } {
  const shortest = Math.min(one.length, other.length);
  const head = longestMatch(shortest, (from, to) => one.slice(from, to) === other.slice(from, to));
  const fromEnd = (text: string, from: number, to: number): string => text.slice(text.length - to, text.length - from);
  const tail = longestMatch(shortest - head, (from, to) => fromEnd(one, from, to) === fromEnd(other, from, to));
  return { head, tail };
}
