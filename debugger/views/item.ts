/** One row of the Variables view. */
export interface Item {
  readonly name: string;
  readonly value: string;
  /** Shown on hover. */
  readonly note?: string;
  readonly expression?: string;
  /** The data address that a data breakpoint on it watches. */
  readonly address?: number;
  readonly memory?: string;
  /** The container of its children. */
  readonly children?: number;
  /** Takes the text that the user typed. */
  readonly set?: (text: string) => void;
}
