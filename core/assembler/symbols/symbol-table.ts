import type { Device } from '../../devices/device';
import { type DeviceName, deviceNames } from '../../devices/names';
import { isRegisterName, REGISTER_ADDRESS } from '../../isa/registers';
import { type DraftSymbol, fixedSymbol } from '../draft';
import { NameTable } from './name-table';

/**
 * The program's names, which hide any predefined ones. Macros have a table of their own, so a label may share a macro's
 * name.
 */
export class SymbolTable {
  readonly own = new NameTable();
  readonly macros = new NameTable();
  readonly externs = new Set<string>();
  private devices: readonly Device[] = [];
  private deviceNames: Map<string, DeviceName> | undefined;
  private readonly predefined = new Map<string, DraftSymbol>();

  /** Where two devices have a name, the first wins. */
  predefineFrom(devices: readonly Device[]): void {
    this.devices = devices;
    this.deviceNames = undefined;
    this.predefined.clear();
  }

  find(name: string, lowerCase = name.toLowerCase()): DraftSymbol | undefined {
    const own = this.own.find(name, lowerCase);
    if (own || this.own.has(lowerCase)) return own;
    return this.predefined.get(lowerCase) ?? this.predefine(lowerCase);
  }

  /** Everything that an operand could name. */
  *names(): Iterable<string> {
    yield* this.own.names();
    for (const key of this.namesOfDevices().keys()) yield key;
  }

  all(): DraftSymbol[] {
    const used = [...this.predefined.values()].filter(({ isUsed, name }) => isUsed && !isRegisterName(name));
    return [...this.own.all, ...this.macros.all, ...used];
  }

  private namesOfDevices(): Map<string, DeviceName> {
    return (this.deviceNames ??= new Map([...this.devices].reverse().flatMap((device) => [...deviceNames(device)])));
  }

  private predefine(lowerCase: string): DraftSymbol | undefined {
    const symbol = isRegisterName(lowerCase)
      ? fixedSymbol(lowerCase, 'register', REGISTER_ADDRESS[lowerCase])
      : this.deviceSymbol(lowerCase);
    if (symbol) this.predefined.set(lowerCase, symbol);
    return symbol;
  }

  private deviceSymbol(lowerCase: string): DraftSymbol | undefined {
    const found = this.namesOfDevices().get(lowerCase);
    if (!found) return undefined;
    const { name, value, register, field } = found;
    return { ...fixedSymbol(name, field ? 'bit' : 'register', value), register, field };
  }
}
