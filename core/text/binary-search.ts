/** In a rising sequence with indexes from `first` up to `end`: the last index whose key is at most `wanted`, or `first - 1`. */
export function lastAtOrBefore(first: number, end: number, keyAt: (index: number) => number, wanted: number): number {
  let [low, high] = [first, end];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (keyAt(middle) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
