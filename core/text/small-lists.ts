const SHORT = 8;

/** Appends, and gives the list to keep. `push` would reserve seventeen places, and most of our lists hold one or two. */
export function appended<T>(list: readonly T[], item: T): T[] {
  if (list.length >= SHORT) {
    (list as T[]).push(item);
    return list as T[];
  }
  return list.length === 0 ? [item] : list.toSpliced(list.length, 0, item);
}
