import type { Device } from '../../devices/device';
import { selectedPage } from '../../devices/paging';
import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import type { CpuState } from '../cpu-state';
import type { Peripheral, RegisterHandlers } from './peripheral';

/** DRWR, which moves the data window, and PRPR, which picks the program page. */
export class RomAccess implements Peripheral {
  readonly state = { drwr: 0, windowSelected: false, prpr: 0 };
  readonly registers: RegisterHandlers;

  constructor(
    private readonly device: Device,
    private readonly cpu: CpuState,
  ) {
    const { state } = this;
    const window = {
      read: () => state.drwr,
      write: (drwr: number) => void Object.assign(state, { drwr, windowSelected: true }),
    };
    const page = { read: () => state.prpr, write: (value: number) => this.selectPage(value) };
    this.registers = [[device.drwr, window], ...(device.prpr === undefined ? [] : [[device.prpr, page] as const])];
  }

  reset(): void {
    Object.assign(this.state, { drwr: 0, windowSelected: false });
    this.selectPage(0);
  }

  /** The physical address that a data address in 40h-7Fh shows. */
  windowAddress(address: number): number {
    return this.state.drwr * WINDOW_SIZE + address - WINDOW_START;
  }

  selectPage(value: number): void {
    this.state.prpr = value;
    this.cpu.page = selectedPage(this.device, value);
  }
}
