import type { BitField, Register } from '../devices/device';
import { spiBitClocks, spiBitCount } from '../devices/peripherals/spi';
import { timerStepClocks } from '../devices/peripherals/timer';
import { hasKnownRate, uartBitClocks } from '../devices/peripherals/uart';
import { watchdogClocks } from '../devices/peripherals/watchdog';
import { hex, plural } from '../text/numbers';
import { formatDuration, formatFrequency } from '../text/quantities';
import { markdownTable, paragraphs } from './markdown';

export function fieldValue({ bit, width }: BitField, byte: number): number {
  return (byte >> bit) & ((1 << width) - 1);
}

export function fieldBits({ bit, width }: BitField): string {
  return width === 1 ? String(bit) : `${bit + width - 1}-${bit}`;
}

/** What a value means in time, for the registers that count. */
export function timingOf(register: Register, byte: number, hertz: number): string | undefined {
  if (register.name === 'WDGR') return `resets after ${formatDuration(watchdogClocks(byte) / hertz)}`;
  if (register.name.startsWith('TSCR')) return `one count every ${formatDuration(timerStepClocks(byte) / hertz)}`;
  if (register.name === 'UARTCR') return baudRate(byte, hertz);
  if (register.name === 'SPIDIV')
    return `${plural(spiBitCount(byte), 'bit')} of ${formatDuration(spiBitClocks(byte) / hertz)}`;
  return undefined;
}

export function baudRate(uartcr: number, hertz: number): string | undefined {
  return hasKnownRate(uartcr) ? `${Math.round(hertz / uartBitClocks(uartcr))} baud` : undefined;
}

export function registerHelp(register: Register): string {
  const { description, access, reset, fields, modelled, unconfirmed, aliases, name } = register;
  const meaning = ({ description: text, meanings }: BitField): string =>
    meanings?.length === 2 ? `${text}. 0: ${meanings[0]}; 1: ${meanings[1]}` : text;
  const facts = [
    `${description}.`,
    `**${access}**,`,
    reset === undefined ? 'undefined after reset.' : `${hex(reset)} after reset.`,
  ];
  return paragraphs(
    facts.join(' '),
    aliases.length > 0 && `Names: ${[name, ...aliases].join(', ')}.`,
    fields.length > 0 &&
      markdownTable(
        ['Bit', 'Name', 'Meaning'],
        fields.map((field) => [fieldBits(field), field.name, meaning(field)]),
      ),
    !modelled && 'The emulator does not model this peripheral.',
    unconfirmed && 'Some details of this peripheral are unconfirmed.',
  );
}

/** What writing this byte to the register means, field by field. */
export function decodedValueHelp(register: Register, byte: number, hertz: number): string {
  const rows = register.fields.map((field) => {
    const value = fieldValue(field, byte);
    return [
      fieldBits(field),
      field.name,
      value,
      field.meanings ? `${field.description}: **${field.meanings[value]}**` : field.description,
    ];
  });
  const timing = timingOf(register, byte, hertz);
  return paragraphs(
    `**${register.name}** ← ${hex(byte)}${timing ? `: ${timing} at ${formatFrequency(hertz)}` : ''}`,
    rows.length > 0 && markdownTable(['Bit', 'Name', 'Value', 'Meaning'], rows),
  );
}
