import { formatDuration } from '../../text/quantities';
import { choice, integer, optional, wire, wireList } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';
import { Controller } from './hd44780-controller';

/** The chip's pull-ups and its set-up make false edges in this time. */
const DEAF_SECONDS = 0.01;
const BUSY_FLAG = 0x80;

export const hd44780 = partType({
  type: 'hd44780',
  about: 'A character LCD',
  usualId: 'lcd',
  showsText: true,
  fields: {
    rs: wire('RS, register select'),
    e: wire('E, enable'),
    rw: optional(wire('R/W, unless it is tied to ground'), undefined),
    data: wireList('D4 to D7, or D0 to D7', [4, 8], (index, count) => `D${8 - count + index}`),
    columns: optional(integer('characters in a row', 1, 80, [16, 20, 8, 24, 40]), 16),
    rows: optional(choice('the number of rows', [2, 1, 4]), 2),
  },
  check: ({ columns, rows }) =>
    columns * rows > 80
      ? { key: 'columns', problem: `an HD44780 has 80 characters, not ${columns * rows}.` }
      : undefined,
  build({ rs, e, rw, data, columns, rows }, socket) {
    const { nets, hertz, now } = socket;
    const controller = new Controller();
    // `isData`, `reads` and `byte` are the bus as it last was with E high. `upper` is the first of two nibbles, or -1.
    const bus = { enabled: true, isData: false, reads: false, byte: 0, upper: -1, lost: false, busyUntil: 0 };
    const lowestBit = 8 - data.length;
    const drivers = rw ? data.map((line) => socket.driver(line)) : [];
    const busyFor = (seconds: number): void => void (bus.busyUntil = now() + seconds * hertz);

    const answer = (): void => {
      const status = controller.state.address | (now() < bus.busyUntil ? BUSY_FLAG : 0);
      const byte = (bus.isData ? controller.data : status) << (bus.upper < 0 ? 0 : 4);
      drivers.forEach((driver, index) => nets.set(driver, driveOfBit((byte >> (lowestBit + index)) & 1)));
    };
    const refuse = (): void => {
      const early = formatDuration((bus.busyUntil - now()) / hertz);
      bus.lost = true;
      socket.misuse('busy', () => `is written while it is busy, so the write is lost. It needs ${early} more.`);
    };
    const take = (): void => {
      if (!bus.reads && now() < bus.busyUntil) refuse();
      if (!controller.state.eightBits && bus.upper < 0) return void (bus.upper = bus.byte & 0xf0);
      const byte = bus.upper < 0 ? bus.byte : bus.upper | (bus.byte >> 4);
      if (bus.reads && bus.isData) busyFor(controller.advance());
      else if (!bus.reads && !bus.lost) busyFor(controller.write(bus.isData, byte));
      bus.upper = -1;
      bus.lost = false;
    };

    nets.listen([rs, e, ...data, ...(rw ? [rw] : [])], () => {
      const wasEnabled = bus.enabled;
      bus.enabled = nets.level(e) === 1;
      if (bus.enabled) {
        // All inputs but E have pull-ups.
        bus.isData = nets.level(rs) !== 0;
        bus.reads = rw !== undefined && nets.level(rw) !== 0;
        bus.byte = data.reduce(
          (all, line, index) => (nets.level(line) === 0 ? all : all | (1 << (lowestBit + index))),
          0,
        );
      }
      if (!bus.enabled || !bus.reads) for (const driver of drivers) nets.set(driver, Drive.None);
      if (bus.enabled === wasEnabled || now() < DEAF_SECONDS * hertz) return;
      if (!bus.enabled) take();
      else if (bus.reads) answer();
    });
    return {
      state: [bus, controller.state],
      view: () => controller.view(columns, rows),
      report: () => ({ text: controller.view(columns, rows).text }),
    };
  },
});
