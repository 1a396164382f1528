/** A stretch of ROM, by physical addresses. `end` is one past the last byte. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}
