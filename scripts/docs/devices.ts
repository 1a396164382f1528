import { DEVICES } from '../../core/devices/catalog';
import type { Device, Port } from '../../core/devices/device';
import { pinsOf } from '../../core/devices/pins';
import { bankSummary, peripheralNames, romRange } from '../../core/reference/device-summary';
import { markdownTable } from '../../core/reference/markdown';
import { hexDigits } from '../../core/text/numbers';

/** `PB0-1,3,5-7` */
function pinRanges(port: Port, mask: number): string[] {
  const runs: number[][] = [];
  for (const { bit } of pinsOf({ ...port, pins: mask })) {
    if (runs.at(-1)?.at(-1) === bit - 1) runs.at(-1)?.push(bit);
    else runs.push([bit]);
  }
  return runs.length === 0
    ? []
    : [`P${port.name}${runs.map((run) => (run.length > 1 ? `${run[0]}-${run.at(-1)}` : run[0])).join(',')}`];
}

function pinCells({ ports, pinout, timers }: Device): string[] {
  const timer = timers[0].pin && (timers[0].pin === 'TIMER' ? ' TIMER' : `; timer on ${timers[0].pin}`);
  if (pinout === 'unknown')
    return [`ports ${ports.map(({ name }) => name).join(', ')} (pins unknown)${timer ?? ''}`, 'unknown'];
  const doubt = pinout === 'confirmed' ? '' : ' (?)';
  return [
    ports.flatMap((port) => pinRanges(port, port.pins)).join(' ') + (timer ?? '') + doubt,
    ports.flatMap((port) => pinRanges(port, port.analog)).join(' '),
  ];
}

export function devicesTable(): string {
  const rows = DEVICES.map((device) => [
    device.name,
    romRange(device) + (device.rom.startConfirmed ? '' : ' (?)'),
    bankSummary(device),
    peripheralNames(device).join(', '),
    ...pinCells(device),
  ]);
  return markdownTable(['Device', 'ROM', 'Banks', 'Also has', 'Pins', 'Analog inputs'], rows);
}

/** The largest device of each series. */
const SERIES = ['ST6225', 'ST6265', 'ST6228', 'ST6235', 'ST6240', 'ST6280'].flatMap((name) =>
  DEVICES.filter((device) => device.name === name),
);

export function vectorsTable(): string {
  return markdownTable(
    ['Series of the', '#0 FFCh', '#1 FF6h', '#2 FF4h', '#3 FF2h', '#4 FF0h'],
    SERIES.map(({ name, interruptSources }) => [name, ...interruptSources.map((sources) => sources.join(', '))]),
  );
}

export function registersTable(): string {
  const registers = new Map(
    SERIES.toReversed()
      .flatMap((device) => device.registers)
      .sort((left, right) => left.address - right.address)
      .map((register) => [register.name, register]),
  );
  const rows = [...registers.values()].map(({ name, aliases, access, fields, peripheral }) => [
    [name, ...aliases].join(', ') + (access === 'read-write' ? '' : ` (${access})`),
    ...SERIES.map((device) =>
      device.registers
        .filter((register) => register.name === name)
        .map(({ address }) => hexDigits(address))
        .join(),
    ),
    peripheral.startsWith('port') ? 'the pins' : fields.map((field) => field.name).join(' '),
  ]);
  return markdownTable(['Register', ...SERIES.map(({ name }) => name.slice(2)), 'Bits, highest first'], rows);
}
