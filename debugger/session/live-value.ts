import type { Machine } from '../../core/emulator/machine';
import type { Sensitivity } from '../../core/emulator/monitors';
import { sensitivityOf } from '../../core/emulator/sensitivity';
import { fixedPlace, type MachinePlace } from '../../core/expressions/compiled';
import { BYTES, TEXT } from '../../core/expressions/formats';
import { type ByteAddress, offsetBy } from '../../core/expressions/memory';
import type { Scope } from '../../core/expressions/scope';
import { addressesOf } from '../../core/expressions/values';
import { compileWatch, readFormatted, showWatch, type Watch } from '../../core/expressions/watch';
import { isUnwritten } from '../../core/emulator/unwritten';
import { InputError } from '../../core/text/input-error';
import type { BoardValue } from '../protocol';

/** What is plotted of a value. `read` gives NaN while there is none. */
export interface Plottable {
  readonly sensitivity: Sensitivity;
  read(): number;
}

/**
 * A watch expression on the board. If it does not compile, it stays there and shows the error, as in the Watch view.
 */
export class LiveValue {
  private readonly watch: Watch | InputError;

  constructor(
    readonly expression: string,
    scope: Scope,
    private readonly machine: Machine,
  ) {
    this.watch = attempt(() => compileWatch(expression, scope));
  }

  /** The value as a number to plot, or undefined for a list or a text. */
  get plottable(): Plottable | undefined {
    const { watch, machine } = this;
    if (watch instanceof InputError || (watch.count ?? 1) > 1 || watch.format === TEXT) return undefined;
    const { inputs, place } = watch.expression;
    const bytes = attempt(() => this.bytesOf(watch));
    const places: MachinePlace[] = inputs.map((input) => input.place);
    // The address may depend on the machine, as in `[x],le16`. Adding the PC makes the plot check after each
    // instruction.
    if (watch.start && inputs.length > 0 && place === undefined) places.push({ kind: 'pc' });
    if (!(bytes instanceof InputError)) places.push(...bytes.map((at) => fixedPlace(at)));
    const isIndirect = places.some((other) => other.kind === 'data' && other.isIndirect);
    // A plot may be read after every instruction, so find the bytes only once if their address is fixed.
    const fixed = isIndirect || (watch.start && !place) ? undefined : this.bytesRead(watch);
    const read = (): number => {
      try {
        for (const at of fixed ?? this.bytesRead(watch)) if (isUnwritten(machine, at)) return NaN;
        return this.numberOf(watch);
      } catch {
        return NaN;
      }
    };
    return { sensitivity: sensitivityOf(machine, places), read };
  }

  view(): BoardValue {
    const { expression, watch, machine } = this;
    const text =
      watch instanceof InputError
        ? watch
        : attempt(() => (this.isNeverWritten(watch) ? 'never written' : showWatch(machine, watch)));
    return text instanceof InputError
      ? { expression, text: text.message, isError: true }
      : { expression, text, isError: false };
  }

  private numberOf({ expression, format, start }: Watch): number {
    const { machine } = this;
    const value = start ? readFormatted(machine, start(machine), format ?? BYTES) : expression.read(machine);
    return format?.name === 's' ? Number(format.show(value)) : value;
  }

  /** The addresses of the first value of a watch that shows memory. */
  private bytesOf({ start, format }: Watch): ByteAddress[] {
    const at = start?.(this.machine);
    return at ? Array.from({ length: format?.size ?? 1 }, (_, offset) => offsetBy(at, offset)) : [];
  }

  private bytesRead(watch: Watch): ByteAddress[] {
    return watch.start ? this.bytesOf(watch) : addressesOf(this.machine, watch.expression.inputs);
  }

  /** Whether the watch reads unwritten RAM, which is 0 in the emulator but may hold anything on a chip. */
  private isNeverWritten(watch: Watch): boolean {
    return this.bytesRead(watch).some((at) => isUnwritten(this.machine, at));
  }
}

function attempt<T>(action: () => T): T | InputError {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
