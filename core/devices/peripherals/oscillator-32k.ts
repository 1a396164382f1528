// The 32 kHz oscillator, as in ST's datasheet of the ST6246. Its period is unconfirmed.
import type { Device, HardwareEvent } from '../device';
import { clearingFlags, enable, event, type ExtraPeripheral, registersOf } from './description';

const NAME = '32 kHz oscillator';

export interface Oscillator32kSpec extends ExtraPeripheral {
  readonly ocr32: number;
  readonly interrupt: number;
}

export function oscillator32kOf({ extras }: Device): Oscillator32kSpec | undefined {
  return extras.find((extra): extra is Oscillator32kSpec => extra.name === NAME);
}

export const [EOSCI, OSCEOC, OSCRUN] = [0x80, 0x40, 0x20];

/** In periods of the main oscillator. */
export const oscillator32kPeriod = (hertz: number): number => Math.ceil(0.5 * hertz);
export const writeOscillator32k = clearingFlags(OSCEOC);

const OCR32_FIELDS = [
  enable(7, 'EOSCI', 'Interrupt every 500 ms'),
  event(6, 'OSCEOC', '500 ms have passed; write 0 to clear'),
  enable(5, 'OSCRUN', '32 kHz oscillator'),
];

export function describeOscillator32k({
  ocr32,
  interrupt,
}: Pick<Oscillator32kSpec, 'ocr32' | 'interrupt'>): Oscillator32kSpec {
  const tick: HardwareEvent = {
    flag: { name: 'OSCEOC', register: ocr32, mask: OSCEOC },
    registers: [ocr32],
    longestWait: (held, hertz) =>
      held(ocr32).every((value) => value & OSCRUN) ? oscillator32kPeriod(hertz) : Infinity,
    shortestPeriod: (_, __, hertz) => oscillator32kPeriod(hertz),
    unconfirmed: 'The 32 kHz oscillator sets its flag every 500 ms',
  };
  const readBack = { afterWrite: writeOscillator32k, rises: OSCEOC };
  return {
    name: NAME,
    ocr32,
    interrupt,
    registers: registersOf(NAME, ['OCR32', ocr32, `${NAME} status and control`, { fields: OCR32_FIELDS, readBack }]),
    sources: [{ name: NAME, interrupt, enable: { register: ocr32, mask: EOSCI }, event: tick }],
  };
}
