import type { SymbolInfo } from '../../core/assembler/assembly';
import type { ByteAddress } from '../../core/expressions/memory';

/** The children of a row that can be expanded. Equal keys mean equal content. */
export interface Container {
  readonly key: string;
  readonly items: () => Item[];
}

/** One row of the Variables view. */
export interface Item {
  readonly name: string;
  readonly value: string;
  /** Shown on hover. */
  readonly note?: string;
  readonly expression?: string;
  /**
   * The bytes that a data breakpoint on this row watches. With `variable`, the breakpoint follows that variable when a
   * rebuild moves it.
   */
  readonly bytes?: { readonly at: ByteAddress; readonly length: number; readonly variable?: SymbolInfo };
  readonly memory?: string;
  readonly children?: Container;
  /** Takes the text that the user typed. */
  readonly set?: (text: string) => void;
}

/** References below this number belong to scopes. */
const FIRST_REFERENCE = 0x100;

/** A container keeps its number for the whole session, and is read anew each time, so no reference goes stale. */
export class ContainerNumbers {
  private readonly numbers = new Map<string, number>();
  private readonly containers: Container[] = [];

  numberOf(container: Container | undefined): number {
    if (!container) return 0;
    const number = this.numbers.get(container.key) ?? FIRST_REFERENCE + this.containers.push(container) - 1;
    this.numbers.set(container.key, number);
    return number;
  }

  find(number: number): Container | undefined {
    return this.containers[number - FIRST_REFERENCE];
  }
}
