import fc from 'fast-check';
import { DEVICES } from '../../core/devices/catalog';
import { pinSignals } from '../../core/devices/signals';
import { INTERRUPT_VECTORS } from '../../core/isa/memory-map';

// Short programs that do anything to any register. All that they know of a device comes from its description.

const pick = (...choices) => fc.constantFrom(...choices);
const weighted = (...rows) => fc.oneof(...rows.map(([weight, arbitrary]) => ({ weight, arbitrary })));
// The built-in integers favour the ends of their range, and would seldom give a working mix of bits.
const anyByte = fc.noBias(fc.nat(255));
const bitOf = (mask) => Math.log2(mask);
const [FLAGS, COUNT, SAVE] = ['84h', '85h', 0x90];

/** One device for each set of peripherals and each core. */
const FAMILIES = [
  ...new Map(
    DEVICES.map((one) => [
      JSON.stringify([one.core, one.watchdogAlwaysOn, one.registers.map(({ name }) => name), one.timers[0].pin]),
      one,
    ]),
  ).values(),
];

function piecesFor(device) {
  const { registers, sources, events, wdgr } = device;
  const address = pick(...registers.map((register) => register.address));
  const write = (register, value) =>
    fc
      .tuple(register, value, pick('ldi', 'ldi', 'ldi', 'ld', 'pointer'))
      .map(([at, byte, how]) =>
        how === 'ldi'
          ? [`ldi ${at},${byte}`]
          : how === 'ld'
            ? [`ldi a,${byte}`, `ld ${at},a`]
            : [`ldi x,${at}`, `ldi a,${byte}`, 'ld (x),a'],
      );
  const feed = write(pick(wdgr), weighted([6, pick(0xff, 0xfe)], [3, anyByte.map((byte) => byte | 2)], [1, anyByte]));
  const anyWrite = weighted(
    [6, write(address, anyByte)],
    [2, fc.tuple(pick('set', 'res'), fc.nat(7), address).map(([how, bit, at]) => [`${how} ${bit},${at}`])],
    [1, fc.tuple(address, address).map(([from, to]) => [`ld a,${from}`, `ld ${to},a`])],
  );
  const forSource = (make) => pick(...sources.filter(({ isUnmodelled }) => !isUnmodelled)).chain(make);
  /** Any values for its registers, but with the bits that let it ask. */
  const switchOn = ({ enable, event, runs = 0, port, armedBy }) => {
    if (port) return write(pick(port.or), anyByte);
    if (!enable) return write(pick(armedBy), anyByte);
    const others = fc
      .subarray(event.registers.filter((register) => register !== enable.register))
      .chain((chosen) => fc.tuple(...chosen.map((one) => write(pick(one), anyByte))));
    const flag = event.flag.register === enable.register ? event.flag.mask : 0;
    const control = fc
      .tuple(anyByte, anyByte)
      .map(([one, other]) => ((one | other) & 0x78 & ~flag) | (one & 7) | enable.mask | runs);
    return fc.tuple(others, write(pick(enable.register), control)).map(([first, last]) => [...first.flat(), ...last]);
  };
  const tidy = ({ enable, event }) => {
    if (!enable) return pick([]);
    const clear = `res ${bitOf(event.flag.mask)},${event.flag.register}`;
    const tcr = device.timers.find(({ tscr }) => tscr === enable.register)?.tcr;
    const reloads =
      tcr === undefined
        ? []
        : [
            anyByte.map((count) => [`ldi ${tcr},${count}`, clear]),
            anyByte.map((count) => [`ld a,${tcr}`, `addi a,${count}`, `ld ${tcr},a`, clear]),
          ];
    return fc.oneof(pick([clear], [clear], [`res ${bitOf(enable.mask)},${enable.register}`]), ...reloads);
  };
  const poll = pick(...events).map(({ flag, clearsFlag }) => [
    `${clearsFlag ? 'jrs' : 'jrr'} ${bitOf(flag.mask)},${flag.register},$`,
  ]);
  const job = pick(...events)
    .chain((event) => fc.tuple(write(pick(...event.registers), anyByte), pick(event)))
    .map(([start, { flag, clearsFlag }]) => [
      ...start,
      `${clearsFlag ? 'jrs' : 'jrr'} ${bitOf(flag.mask)},${flag.register},$`,
    ]);
  const delayOf = (rounds) =>
    fc
      .tuple(anyByte, rounds)
      .map(([inner, outer]) => [`ldi w,${outer}`, `ldi v,${inner}`, 'dec v', 'jrnz $-1', 'dec w', 'jrnz $-6']);
  const walk = fc
    .tuple(pick(0x84, 0xb8, 0xd8), pick(1, 4, 12, 90, 0), pick(0, 0, 0xff))
    .map(([from, count, byte]) => [
      `ldi x,${from}`,
      `ldi y,${count}`,
      `ldi a,${byte}`,
      'ld (x),a',
      'inc x',
      'dec y',
      'jrnz $-3',
    ]);
  const waits = pick(
    ['wait'],
    [`jrs 0,${FLAGS},$+6`, 'stop', 'jp $-4', `res 0,${FLAGS}`],
    [`jrr 0,${FLAGS},$`, `res 0,${FLAGS}`],
    ['wait', `jrr 0,${FLAGS},$-1`, `res 0,${FLAGS}`],
    [`ldi ${COUNT},3`, `ld a,${COUNT}`, 'jrnz $-2'],
    [`ldi ${COUNT},3`, `ld a,${COUNT}`, 'jrz $+5', 'call masked', 'jp $-5'],
    [`jrs 1,${device.ports[1].dr},$ ; @loop 1ms`],
    [`ldi ${device.ior},0`, `set 1,${FLAGS}`, `ldi ${device.ior},10h`],
  );
  const call = pick(['ldi w,2', 'call pause'], ['call longer'], ['ldi w,2', 'call pause', 'call longer']);
  const signal = pick([`set 0,${FLAGS}`], [`res 1,${FLAGS}`], [`ld a,${COUNT}`, 'jrz $+3', `dec ${COUNT}`]);
  const lines = (most, ...rows) =>
    fc.array(weighted(...rows), { maxLength: most, size: 'max' }).map((pieces) => pieces.flat());
  return {
    feed,
    setUp: fc
      .tuple(weighted([2, pick([])], [1, feed]), lines(3, [8, forSource(switchOn)], [3, anyWrite], [2, walk]))
      .map((pieces) => pieces.flat()),
    startUp: lines(1, [2, delayOf(pick(1, 20, 60))], [1, anyWrite]),
    /** One peripheral and a short main loop, so that most programs get a proof that a run can break. */
    plain: {
      setUp: pick(...sources.filter(({ event }) => event?.shortestPeriod)).chain(switchOn),
      startUp: delayOf(pick(1, 3, 20)),
      main: lines(1, [1, waits], [2, call]),
    },
    /** A routine that waits for some runs of a timer's handler, and holds that handler up in each turn. */
    ticking: pick(...sources.filter(({ event }) => event?.longestWait && !event.job)).chain((source) => {
      const { enable, interrupt } = source;
      const holdUp = fc.tuple(
        fc.oneof(write(pick(device.ior), pick(0, 0, 0x10)), pick([`res ${bitOf(enable.mask)},${enable.register}`])),
        delayOf(pick(1, 2)),
        write(pick(device.ior), pick(0x10)),
      );
      return fc
        .tuple(switchOn(source), tidy(source), fc.integer({ min: 2, max: 9 }), holdUp)
        .map(([setUp, served, count, turn]) => ({
          setUp,
          main: ['call ticks'],
          routines: [
            'ticks:',
            `ldi ${COUNT},${count}`,
            'turn:',
            `ld a,${COUNT}`,
            'jrnz $+2',
            'ret',
            ...turn.flat(),
            'jp turn',
          ],
          handlers: INTERRUPT_VECTORS.map((_, number) =>
            number === interrupt
              ? [`ld ${SAVE},a`, ...served, `ld a,${COUNT}`, 'jrz $+3', `dec ${COUNT}`, `ld a,${SAVE}`, 'reti']
              : ['reti'],
          ),
        }));
    }),
    main: lines(
      3,
      [4, anyWrite],
      [2, forSource(switchOn)],
      [2, delayOf(pick(1, 1, 1, 3, 20))],
      [1, poll],
      [2, job],
      [3, waits],
      [1, feed],
      [2, call],
    ),
    handler: (number) => {
      const own = sources.filter(({ interrupt }) => interrupt === number);
      const guarded = (source) =>
        fc
          .tuple(tidy(source), lines(2, [1, signal]), fc.boolean())
          .map(([first, second, isGuarded], label = `e${number}${source.event?.flag.name}`) =>
            isGuarded && source.event
              ? [
                  `jrr ${bitOf(source.event.flag.mask)},${source.event.flag.register},${label}`,
                  ...first,
                  ...second,
                  `${label}:`,
                ]
              : [...first, ...second],
          );
      const more = lines(
        1,
        [3, anyWrite],
        [1, forSource(switchOn)],
        [4, feed],
        [1, pick(['call open', 'ldi v,9', 'dec v', 'jrnz $-1'])],
        [1, pick(['ldi v,9', 'dec v', 'jrnz $-1'])],
      );
      return fc
        .tuple(fc.tuple(...own.map(guarded)), more, pick('', '', ' ; @every 300us', ' ; @every 2ms'))
        .map(([served, last, claim]) => [
          `ld ${SAVE + number},a${claim}`,
          ...served.flat(),
          ...last,
          `ld a,${SAVE + number}`,
          'reti',
        ]);
    },
  };
}

function sourceOf(device, { setUp, options, startUp, feed, main, routines = [], handlers, usesNmi }) {
  const text = [
    `.vers "${device.name}"`,
    '.org 0ba0h',
    'start:',
    ...[`clr ${FLAGS}`, `clr ${COUNT}`, ...setUp, `ldi ${device.ior},${options}`, 'reti', ...startUp],
    ...['main:', ...feed, ...main, 'jp main'],
    ...['longer:', 'ldi w,40', 'jp pause', 'nop', 'pause:', 'dec w', 'jrnz pause', 'ret'],
    ...routines,
    ...['open:', 'reti'],
    ...['masked:', `ldi ${device.ior},0`, 'ldi w,0', 'dec w', 'jrnz $-1', `ldi ${device.ior},${options}`, 'ret'],
    ...handlers.flatMap((lines, number) => [`on${number}:`, ...lines]),
    ...INTERRUPT_VECTORS.flatMap((slot, number) => [`.org ${slot}`, number > 0 || usesNmi ? `jp on${number}` : 'reti']),
    ...['.org 0ffeh', 'jp start'],
  ];
  return text.map((line) => (line.endsWith(':') ? line : `\t${line}`)).join('\n');
}

/** Trains of pulses, from a single one to a flood. */
function stimulusFor(device) {
  const pins = pinSignals(device)
    .map(({ name }) => name)
    .filter((name) => name !== 'RESET');
  const special = [device.uart?.inputPin, device.timers[0].pin, device.arTimer?.inputPin, device.spi?.clockPin].filter(
    Boolean,
  );
  const train = fc.record({
    pin: pick(...pins, ...special, ...special),
    from: fc.nat(9000),
    gap: pick(15, 110, 400, 1100),
    count: pick(1, 2, 10, 60),
  });
  return fc
    .array(train, { maxLength: 4 })
    .map((trains) =>
      trains.flatMap(({ pin, from, gap, count }) =>
        Array.from({ length: count }, (_, edge) => ({ at: `${from + edge * gap}us`, pin, level: edge % 2 })),
      ),
    );
}

function programsFor(device) {
  const { handler, plain, setUp, startUp, feed, main } = piecesFor(device);
  const pieces = { feed, setUp, startUp, main };
  const partsOf = (chosen) =>
    fc.record({
      ...chosen,
      options: pick(0x10, 0x10, 0x10, 0x30, 0x50, 0),
      handlers: fc.tuple(...INTERRUPT_VECTORS.map((_, number) => handler(number))),
      usesNmi: pick(false, false, false, false, true),
    });
  return fc.record({
    source: fc.oneof(partsOf(pieces), partsOf({ ...pieces, ...plain })).map((chosen) => sourceOf(device, chosen)),
    stimulus: stimulusFor(device),
    watchdog: pick('software', 'software', 'hardware'),
    ram: fc.uint8Array({ minLength: 64, maxLength: 64 }),
  });
}

export const randomHardware = fc.oneof(...FAMILIES.map(programsFor));

export const randomTickWaits = fc.oneof(
  ...FAMILIES.map((device) =>
    piecesFor(device).ticking.map((parts) => ({
      source: sourceOf(device, { ...parts, options: 0x10, startUp: [], feed: [`ldi ${device.wdgr},0ffh`] }),
    })),
  ),
);
