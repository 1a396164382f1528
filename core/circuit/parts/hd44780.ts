import { copyData } from '../../emulator/plain-data';
import { formatDuration } from '../../text/quantities';
import { choice, integer, optional, wire, wireList } from '../fields';
import { Drive, driveOfBit } from '../nets';
import { partType } from '../part';
import { Controller } from './hd44780-controller';

/**
 * The controller is busy for this long with its own reset. Meanwhile it ignores the false edges from the chip's
 * pull-ups and port set-up.
 */
const RESET_SECONDS = 0.01;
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
    split: {
      ...optional(choice('whether the second half of its one row is at 40h', [false, true]), false),
      isAsked: ({ rows }) => rows === 1,
    },
  },
  check({ columns, rows, split }) {
    if (columns * rows > 80) return { key: 'columns', problem: `an HD44780 has 80 characters, not ${columns * rows}.` };
    return split && (rows !== 1 || columns % 2 !== 0)
      ? { key: 'split', problem: '"split" is for a module with "rows": 1 and an even number of columns.' }
      : undefined;
  },
  build({ rs, e, rw, data, columns, rows, split }, context) {
    const { nets, hertz, now } = context;
    const controller = new Controller();
    // `isData`, `reads` and `byte` are the bus as it last was with E high. `upper` is the first of two nibbles, or -1.
    const idleBus = { enabled: true, isData: false, reads: false, answers: false, byte: 0, upper: -1, lost: false };
    const bus = { ...idleBus, readyAt: RESET_SECONDS * hertz, busyUntil: RESET_SECONDS * hertz, showsBusy: false };
    const lowestBit = 8 - data.length;
    const drivers = rw ? data.map((line) => context.driver(line)) : [];
    const busyFor = (seconds: number): void => void (bus.busyUntil = now() + seconds * hertz);

    const answer = (): void => {
      bus.showsBusy = now() < bus.busyUntil;
      const status = controller.state.address | (bus.showsBusy ? BUSY_FLAG : 0);
      const byte = (bus.isData ? controller.data : status) << (bus.upper < 0 ? 0 : 4);
      drivers.forEach((driver, index) => nets.set(driver, driveOfBit((byte >> (lowestBit + index)) & 1)));
    };
    // The busy flag must clear on time, even if the program keeps E high while it polls.
    const rearm = context.alarm(() => (bus.answers && bus.showsBusy ? bus.busyUntil : Infinity), answer);
    const letGo = (): void => {
      bus.answers = false;
      for (const driver of drivers) nets.set(driver, Drive.None);
    };
    const refuse = (): void => {
      const early = formatDuration((bus.busyUntil - now()) / hertz);
      bus.lost = true;
      context.misuse('busy', () => `is written while it is busy, so the write is lost. It needs ${early} more.`);
    };
    const write = (byte: number): void => {
      if (bus.isData && rows === 1 && !split && columns <= 40 && controller.isAtSecondLine)
        context.misuse(
          'split',
          () =>
            'has one row, so what is written from 40h on is not seen. If its second half is there, give it "split": true.',
        );
      busyFor(controller.write(bus.isData, byte));
      context.textChanged();
    };
    const take = (): void => {
      if (!bus.reads && now() < bus.busyUntil) refuse();
      if (!controller.state.eightBits && bus.upper < 0) return void (bus.upper = bus.byte & 0xf0);
      if (bus.reads && bus.isData) busyFor(controller.advance());
      else if (!bus.reads && !bus.lost) write(bus.upper < 0 ? bus.byte : bus.upper | (bus.byte >> 4));
      bus.upper = -1;
      bus.lost = false;
    };

    nets.listen([rs, e, ...data, ...(rw ? [rw] : [])], () => {
      if (!nets.isPowered) return;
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
      if (bus.answers && !(bus.enabled && bus.reads)) letGo();
      if (bus.enabled === wasEnabled) return;
      const isReady = now() >= bus.readyAt;
      if (!bus.enabled) return isReady ? take() : undefined;
      // During its reset, only the busy flag can be read.
      if (!bus.reads || (bus.isData && !isReady)) return;
      bus.answers = true;
      answer();
      rearm();
    });
    return {
      state: [bus, controller.state],
      view: () => controller.view(columns, rows, split),
      report: () => ({ text: controller.view(columns, rows, split).text }),
      setPower() {
        letGo();
        copyData(controller.state, new Controller().state);
        Object.assign(bus, idleBus);
        busyFor(RESET_SECONDS);
        bus.readyAt = bus.busyUntil;
        context.textChanged();
      },
    };
  },
});
