import type { Device } from '../devices/device';
import { INTERRUPT_VECTORS, RESET_VECTOR } from '../isa/memory-map';
import { hexLiteral } from '../text/numbers';

function line(label: string, text: string, comment = ''): string {
  const code = label.padEnd(8) + text;
  return comment ? `${code.padEnd(32)}; ${comment}` : code;
}

/** A program for this device that builds without warnings and survives either watchdog option. */
export function programSkeleton(device: Device): string {
  const slot = (number: number): string[] => {
    const sources = device.interruptSources[number].join(', ') || 'unused';
    return [line('', 'reti', `#${number}: ${sources}`), line('', 'nop')];
  };
  // If the start of the device's ROM is unconfirmed, start at C00h, where every device has ROM.
  const start = device.rom.startConfirmed ? Math.max(device.rom.start, 0x80) : 0xc00;
  return [
    `; A program for the ${device.name}. Its register names are predefined; F5 runs it.`,
    line('', `.vers "${device.name.toLowerCase()}"`),
    '',
    line('count', '.def 84h', 'RAM for variables is at 84h-BFh'),
    '',
    line('', `.org ${hexLiteral(start, 3)}`),
    line('reset', 'ldi wdgr,0feh', 'feed the watchdog'),
    line('', 'clr count', 'RAM holds any value at power-on'),
    line('', 'reti', 'leave the mode that reset starts in'),
    '',
    line('main', 'ldi wdgr,0feh', 'at least every 24 ms at 8 MHz'),
    line('', 'inc count'),
    line('', 'jp main'),
    '',
    '; To handle an interrupt, replace its reti and nop with a jp.',
    line('', `.org ${hexLiteral(INTERRUPT_VECTORS[4])}`),
    ...[4, 3, 2, 1].flatMap(slot),
    line('', `.org ${hexLiteral(device.core.hasNmi ? INTERRUPT_VECTORS[0] : RESET_VECTOR)}`),
    ...(device.core.hasNmi ? slot(0) : []),
    line('', 'jp reset'),
    '',
  ].join('\n');
}
