import type { Device, Port } from '../../devices/device';
import { FIRST_PORT_LATCH, SPI_ARMED } from '../values/layout';
import { ETI, PSI, TMZ } from '../../devices/peripherals/timer';
import { EAI, EOC } from '../../devices/peripherals/adc';

/** Some bits of a cell. */
export interface Bits {
  readonly cell: number;
  readonly mask: number;
}

/** Something that can ask for an interrupt. */
export interface InterruptSource {
  /** `timer`, `port A` */
  readonly name: string;
  readonly interrupt: number;
  readonly enable: Bits;
  /** The flag that goes on asking until the program clears it. */
  readonly request?: Bits & { readonly name: string };
  /** The bit beside `enable` without which it stands still. */
  readonly runs?: number;
  readonly port?: Port;
}

type Flagged = readonly [flag: string, flagCell: number, flagMask: number, enableCell: number, enableMask: number];

function flagged(name: string, interrupt: number, ...rows: Flagged[]): InterruptSource[] {
  return rows.map(([flag, cell, mask, enableCell, enableMask]) => ({
    name,
    interrupt,
    enable: { cell: enableCell, mask: enableMask },
    request: { name: flag, cell, mask },
  }));
}

export function sourcesOf({ ports, timers, adc, arTimer, uart, spi, oscillator32k }: Device): InterruptSource[] {
  const sources: InterruptSource[] = ports.map((port, index) => ({
    name: `port ${port.name}`,
    interrupt: port.interrupt,
    enable: { cell: FIRST_PORT_LATCH + index, mask: 1 },
    port,
  }));
  timers.forEach(({ interrupt, tscr }, index) =>
    sources.push(
      ...flagged(index === 0 ? 'timer' : 'timer 2', interrupt, ['TMZ', tscr, TMZ, tscr, ETI]).map((source) => ({
        ...source,
        runs: PSI,
      })),
    ),
  );
  if (adc) sources.push(...flagged('ADC', adc.interrupt, ['EOC', adc.adcr, EOC, adc.adcr, EAI]));
  if (arTimer) {
    const { interrupt, arsc0, armc } = arTimer;
    // Each enable lies two bits above its flag.
    const rows = ['OVF', 'CPF', 'EF'].map((flag, bit): Flagged => [flag, arsc0, 1 << bit, armc, 4 << bit]);
    sources.push(...flagged('AR timer', interrupt, ...rows));
  }
  if (uart) {
    const { interrupt, uartcr } = uart;
    sources.push(
      ...flagged('UART', interrupt, ['RXRDY', uartcr, 0x80, uartcr, 0x20], ['TXMT', uartcr, 0x40, uartcr, 0x10]),
    );
  }
  if (spi?.kind === 'full')
    sources.push(...flagged('SPI', spi.interrupt, ['SPINT', spi.spidiv, 0x80, spi.spimod, 0x40]));
  if (spi?.kind === 'simple')
    sources.push({ name: 'SPI', interrupt: spi.interrupt, enable: { cell: SPI_ARMED, mask: 1 } });
  if (oscillator32k) {
    const { interrupt, ocr32 } = oscillator32k;
    sources.push(...flagged('32 kHz oscillator', interrupt, ['its flag', ocr32, 0x40, ocr32, 0x80]));
  }
  return sources;
}

/** The interrupts that hardware without a source above can raise. On a generic core that may be any. */
export function unknownInterrupts(device: Device, sources: readonly InterruptSource[]): number[] {
  const isKnown = (name: string, number: number): boolean =>
    sources.some((source) => source.name === name && source.interrupt === number);
  return [1, 2, 3, 4].filter(
    (number) => device.generic || device.interruptSources[number].some((name) => !isKnown(name, number)),
  );
}
