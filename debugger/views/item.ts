import type { SymbolInfo } from '../../core/assembler/assembly';
import type { ByteAddress } from '../../core/expressions/memory';

/** What a row opens into. Equal keys mean equal content. */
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
  /** What a data breakpoint on it watches. With `variable`, it goes along when another build moves that. */
  readonly bytes?: { readonly at: ByteAddress; readonly length: number; readonly variable?: SymbolInfo };
  readonly memory?: string;
  readonly children?: Container;
  /** Takes the text that the user typed. */
  readonly set?: (text: string) => void;
}

/** Below this, a container is a scope. */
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
