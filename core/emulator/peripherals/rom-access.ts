import type { Device } from '../../devices/device';
import { selectedPage } from '../../devices/peripherals/memory';
import { WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import type { CpuState } from '../cpu-state';
import { computed, type Peripheral, type RegisterHandlers, type Wiring } from './peripheral';

/** DRWR, which moves the data window, and PRPR, which picks the program page. */
export class RomAccess implements Peripheral {
  readonly state = { drwr: 0, windowSelected: false, prpr: 0 };
  readonly registers: RegisterHandlers;
  /** The selected page for each value of PRPR. */
  private readonly pages: Uint8Array;

  constructor(
    device: Device,
    private readonly cpu: CpuState,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    const window = computed(
      () => state.drwr,
      (value) => this.selectWindow(value),
    );
    const page = computed(
      () => state.prpr,
      (value) => this.selectPage(value),
    );
    this.registers = [[device.drwr, window], ...(device.prpr === undefined ? [] : [[device.prpr, page] as const])];
    this.pages = Uint8Array.from({ length: 0x100 }, (_, value) => selectedPage(device, value));
  }

  reset(): void {
    Object.assign(this.state, { drwr: 0, windowSelected: false });
    this.cpu.window = -1;
    this.selectPage(0);
  }

  /** The physical address that a data address in 40h-7Fh shows. */
  windowAddress(address: number): number {
    return this.state.drwr * WINDOW_SIZE + address - WINDOW_START;
  }

  selectPage(value: number): void {
    this.state.prpr = value;
    this.cpu.page = this.pages[value];
    this.wiring.scheduler.endBurst();
  }

  private selectWindow(value: number): void {
    this.state.drwr = value;
    this.state.windowSelected = true;
    this.cpu.window = value * WINDOW_SIZE;
  }
}
