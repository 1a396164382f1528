import fc from 'fast-check';
import { arithmetic } from './random-programs';

// A piece of a program is a function that gives its lines. Its argument makes labels, and knows the routine and pages.

const pick = (...choices) => fc.constantFrom(...choices);
const lines = (...text) => () => text; // prettier-ignore
const byte = fc.oneof(fc.nat(255), pick(0, 1, 255));
const variable = pick('84h', '85h', '86h', '87h', 'v', 'w');
const counter = pick('88h', '89h', '88h', '89h', 'y', '84h', 'a');
const ROUTINES = 4;

/** Short branches never get out of reach, as the jump after them does the travelling. */
const skipIf = fc.oneof(
  pick('jrz $+3', 'jrnz $+3', 'jrc $+3', 'jrnc $+3').map((branch) => [branch]),
  fc
    .tuple(pick('jrr', 'jrs'), fc.nat(7), pick('a', '84h', '85h', 'drb'))
    .map(([test, bit, at]) => [`${test} ${bit},${at},$+5`]),
  fc
    .tuple(variable, pick('cpi a,', 'subi a,', 'addi a,', 'andi a,'), fc.nat(12), pick('jrz', 'jrnz', 'jrc', 'jrnc'))
    .map(([at, operation, value, branch]) => [`ld a,${at}`, operation + value, `${branch} $+3`]),
  fc
    .tuple(byte, variable, pick('jrz', 'jrnz', 'jrc', 'jrnc'))
    .map(([value, at, branch]) => [`ldi a,${value}`, `cp a,${at}`, `${branch} $+3`]),
);

const pointerUse = pick('ld a,(x)', 'ld (x),a', 'add a,(x)', 'inc (x)', 'dec (x)', 'cp a,(x)');
const pointers = fc
  .oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(pick('80h', '84h', '8ah', '90h', '0', 'table.d'), pick(1, 3, 7), variable, pointerUse),
    },
    {
      weight: 1,
      arbitrary: fc.tuple(pick('0b8h', '0c4h', '0'), pick(15, 255), variable, pick('ld a,(x)', 'ld a,(x)', 'ld (x),a')),
    },
  )
  .map(([base, mask, index, use]) => lines(`ld a,${index}`, `andi a,${mask}`, `addi a,${base}`, 'ld x,a', use));

const hardware = fc.oneof(
  pick(
    lines('ldi ior,0'),
    lines('ldi ior,10h'),
    lines('ldi ior,10h'),
    lines('ldi wdgr,0ffh'),
    lines('ldi wdgr,0ffh'),
    lines('ldi wdgr,0fh'),
    lines('ldi drwr,table.w'),
    lines('ldi 8ch,other.w', 'ldi drwr,other.w'),
    lines('ld a,table.d+3'),
    lines('ldi drbr,10h'),
    lines('ldi drbr,8'),
    lines('ld 2,a'),
    lines('ld a,2'),
    lines('inc 3'),
    lines('ld a,drb'),
    lines('ld a,tscr'),
    lines('ld a,adcr'),
    lines('ldi ddrb,0fh'),
    lines('ld drb,a', 'ld a,drb'),
    lines('ldi orb,10h'),
    lines('ldi orb,0'),
    lines('res 6,tscr'),
    lines('set 6,tscr'),
    lines('ldi adcr,0b0h'),
    lines('wait'),
  ),
  pick(
    lines('ldi adcr,30h', 'jrr 6,adcr,$'),
    lines('ldi adcr,30h', 'ld a,adcr', 'andi a,40h', 'jrz $-4'),
    lines('ldi drbr,1', 'ldi eectl,1', 'ld 5,a', 'jrs 1,eectl,$'),
    lines('ldi tcr,9', 'ldi tscr,39h', 'jrr 7,tscr,$'),
    lines('ldi tcr,30', 'ldi tscr,7ah'),
    lines('ldi ior,0', 'ldi tcr,5', 'ldi tscr,3ah', 'jrr 7,tscr,$', 'ldi tscr,7ah', 'ldi ior,10h'),
    lines('clr tscr', 'ldi tcr,12', 'ldi tscr,79h', 'wait'),
    lines('clr tscr', 'ldi adcr,0b0h', 'wait', 'ldi tcr,40', 'ldi tscr,7ah'),
    lines('ldi tscr,72h', 'ldi tcr,0', 'ld a,tscr', 'ldi tscr,7ah'),
    lines('ldi ior,0', 'inc 84h', 'ldi 85h,7', 'ldi 8ch,other.w', 'ldi ior,10h'),
  ),
);

const leap = fc.record({ kind: pick('call', 'call', 'call', 'call', 'jp'), ahead: fc.integer({ min: 1, max: 2 }) }).map(
  ({ kind, ahead }) =>
    (place) =>
      place.leap(kind, place.routine + ahead),
);

const all = (pieces, place) => pieces.flatMap((piece) => piece(place));

const { block } = fc.letrec((tie) => ({
  block: fc.array(tie('piece'), { maxLength: 4 }),
  piece: fc.oneof(
    { maxDepth: 2, depthSize: 'medium' },
    {
      weight: 14,
      arbitrary: fc.oneof(
        { weight: 5, arbitrary: arithmetic.map((text) => lines(text)) },
        { weight: 4, arbitrary: hardware },
        pointers,
        { weight: 2, arbitrary: leap },
      ),
    },
    { weight: 3, arbitrary: fc.tuple(skipIf, tie('block'), tie('block')).map(choice) },
    {
      weight: 3,
      arbitrary: fc
        .tuple(
          counter,
          fc.oneof(fc.integer({ min: 1, max: 6 }), pick(0, 40, 'argument')),
          pick('dec', 'dec', 'inc'),
          tie('block'),
        )
        .map(countedLoop),
    },
    {
      weight: 1,
      arbitrary: fc.tuple(skipIf, tie('block'), tie('block'), pick('top', 'middle', 'either')).map(openLoop),
    },
    { weight: 1, arbitrary: fc.tuple(pick('84h', '8ch', '0'), fc.integer({ min: 1, max: 5 }), pointerUse).map(walk) },
    { weight: 1, arbitrary: tie('block').map(textWalk) },
    { weight: 1, arbitrary: fc.tuple(skipIf, fc.integer({ min: 1, max: 20 }), tie('block')).map(timeOut) },
    { weight: 1, arbitrary: fc.tuple(variable, fc.integer({ min: 20, max: 120 })).map(longDivision) },
    { weight: 1, arbitrary: fc.tuple(variable, fc.integer({ min: 3, max: 60 })).map(division) },
  ),
}));

function choice([test, one, other]) {
  return (place) => {
    const [second, end] = [place.label(), place.label()];
    return [...test, `jp ${second}`, ...all(one, place), `jp ${end}`, `${second}:`, ...all(other, place), `${end}:`];
  };
}

function countedLoop([cell, count, step, body]) {
  return (place) => {
    const head = place.label();
    const start = step === 'inc' ? -count & 0xff : count;
    const load =
      count === 'argument'
        ? ['andi a,7', `${step === 'inc' ? 'subi a,8' : 'inc a'}`, `ld ${cell},a`]
        : [`ldi ${cell},${start}`];
    return [...load, `${head}:`, ...all(body, place), `${step} ${cell}`, 'jrz $+3', `jp ${head}`];
  };
}

function openLoop([test, first, second, entry]) {
  return (place) => {
    const [head, middle] = [place.label(), place.label()];
    const way = { top: [], middle: [`jp ${middle}`], either: ['jrr 1,drb,$+5', `jp ${middle}`] }[entry];
    return [
      ...way,
      `${head}:`,
      'inc 85h',
      ...all(first, place),
      `${middle}:`,
      ...all(second, place),
      ...test,
      `jp ${head}`,
    ];
  };
}

function walk([base, count, use]) {
  return (place) => {
    const head = place.label();
    return [`ldi x,${base}`, `ldi y,${count}`, `${head}:`, use, 'inc x', 'dec y', `jrnz ${head}`];
  };
}

function textWalk(body) {
  return (place) => {
    const [head, end] = [place.label(), place.label()];
    const start = ['ldi 8ch,table.w', 'ldi drwr,table.w', 'ldi y,table.d'];
    return [
      ...start,
      `${head}:`,
      'ld a,(y)',
      'jrnz $+3',
      `jp ${end}`,
      ...all(body, place),
      'inc y',
      `jp ${head}`,
      `${end}:`,
    ];
  };
}

function division([cell, divisor]) {
  return (place) => {
    const head = place.label();
    return [`ld a,${cell}`, 'clr w', `${head}:`, 'inc w', `subi a,${divisor}`, `jrnc ${head}`];
  };
}

function timeOut([test, count, body]) {
  return (place) => {
    const [head, end] = [place.label(), place.label()];
    return [
      `ldi 89h,${count}`,
      `${head}:`,
      ...test,
      `jp ${end}`,
      ...all(body, place),
      'dec 89h',
      'jrz $+3',
      `jp ${head}`,
      `${end}:`,
    ];
  };
}

function longDivision([cell, divisor]) {
  return (place) => {
    const [head, next, end] = [place.label(), place.label(), place.label()];
    const turn = [
      'ld a,8ah',
      `subi a,${divisor}`,
      'ld 8ah,a',
      `jrnc ${next}`,
      'ld a,8bh',
      `jrz ${end}`,
      'dec 8bh',
      `${next}:`,
      `jp ${head}`,
    ];
    return [`ld a,${cell}`, 'ld 8ah,a', 'andi a,3', 'ld 8bh,a', `${head}:`, ...turn, `${end}:`];
  };
}

const handler = fc.record({
  body: block,
  saves: pick('all', 'all', 'all', 'a', 'none'),
  restoresWindow: fc.boolean(),
  tidies: pick(true, true, true, true, false),
});

function handlerLines(name, slot, { body, saves, restoresWindow, tidies }, tidy, place) {
  const [a, x] = [slot, slot + 1];
  const before = { all: [`ld ${a},a`, 'ld a,x', `ld ${x},a`], a: [`ld ${a},a`], none: [] }[saves];
  const after = { all: [`ld a,${x}`, 'ld x,a', `ld a,${a}`], a: [`ld a,${a}`], none: [] }[saves];
  const window = restoresWindow ? ['ld a,8ch', 'ld drwr,a'] : [];
  return [`${name}:`, ...(tidies ? tidy : []), ...before, ...all(body, place), ...window, ...after, 'reti'];
}

function sourceOf({ device, setUp, main, routines, pages, timer, adc, port, nmi, clears, stopsTimer, ends }) {
  let labels = 0;
  const pageOf = (routine) => (device === 'st6230' ? pages[routine] : 1);
  // Only code in the static page can switch pages, and a handler cannot put PRPR back.
  const placeIn = (routine, kind) => ({
    routine,
    label: () => `l${labels++}`,
    leap(how, target) {
      const page = target < ROUTINES ? pageOf(target) : undefined;
      const isVisible = page === 1 || (kind === 'routine' && page === pageOf(routine));
      if (page === undefined || (!isVisible && kind !== 'main')) return ['nop'];
      return [...(isVisible ? [] : [`ldi prpr,${page}`]), `${kind === 'routine' ? how : 'call'} r${target}`];
    },
  });
  const clear = ['ldi x,84h', 'ldi y,28', 'clr a', 'wipe:', 'ld (x),a', 'inc x', 'dec y', 'jrnz wipe'];
  const vector = (address, name, used) => [`.org ${address}`, used ? `jp ${name}` : 'reti'];
  const inHandler = placeIn(1, 'handler');
  const text = [
    `.vers "${device}"`,
    '.org 800h',
    'start:',
    ...(clears ? clear : []),
    ...['ldi drwr,table.w', 'ldi 8ch,table.w', 'ldi drbr,10h', 'ldi tcr,40', 'ldi tscr,7ah'],
    ...all(setUp, placeIn(-1, 'main')),
    ...['ldi ior,10h', 'reti', 'main:', 'ldi wdgr,0ffh'],
    ...all(main, placeIn(-1, 'main')),
    ...[
      'ld a,84h',
      'ld a,85h',
      'ld a,86h',
      'ld a,87h',
      'ld a,88h',
      'ld a,8ah',
      'ld a,8bh',
      'ld a,x',
      'ld a,y',
      'ld a,v',
      'ld a,w',
      'jp main',
    ],
    ...handlerLines('tick', 0xa0, timer, stopsTimer ? ['clr tscr'] : ['ldi tcr,40', 'res 7,tscr'], inHandler),
    ...(adc ? handlerLines('sample', 0xa0, adc, ['ldi adcr,10h', 'res 7,tscr'], inHandler) : []),
    ...(port ? handlerLines('edge', 0xa0, port, [], inHandler) : []),
    ...(nmi ? handlerLines('alarm', 0xa2, { ...nmi, tidies: true }, ['inc 0a4h'], inHandler) : []),
    ...[1, 0, 2, 3].flatMap((page) => [
      ...(page === 1 || (page === 0 && device !== 'st6230')
        ? []
        : device === 'st6230'
          ? [`.org ${page * 0x800 + 0x80}`]
          : []),
      ...routines.flatMap((body, routine) =>
        pageOf(routine) === page ? [`r${routine}:`, ...all(body, placeIn(routine, 'routine')), ends[routine]] : [],
      ),
    ]),
    ...['.org 0f00h', 'table:', '.byte 3,85h,85h,200,0,7,1,9', '.org 0f40h', 'other:', '.byte 5,0,4,4,0,90h'],
    // The timer shares the ADC's vector on the larger device.
    ...(device === 'st6230'
      ? [...vector('0ff0h', 'tick', true), ...vector('0ff2h')]
      : [...vector('0ff0h', 'sample', adc), ...vector('0ff2h', 'tick', true)]),
    ...vector('0ff4h', 'edge', port),
    ...vector('0ff6h'),
    ...vector('0ffch', 'alarm', nmi),
    ...vector('0ffeh', 'start', true),
  ];
  const usable = device === 'st6230' ? text : text.map((line) => (/drbr|eectl/.test(line) ? 'nop' : line));
  return usable.map((line) => (line.endsWith(':') ? line : `\t${line}`)).join('\n');
}

const sometimes = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Programs with loops, pointers, tables, banks, pages, and interrupts that stay on; with RAM and inputs to run them on. */
export const randomFirmware = fc
  .record({
    device: pick('st6225', 'st6230'),
    setUp: block,
    main: fc.tuple(block, block).map((blocks) => blocks.flat()),
    routines: fc.array(block, { minLength: ROUTINES, maxLength: ROUTINES }),
    pages: fc.array(pick(0, 1, 1, 2, 3), { minLength: ROUTINES, maxLength: ROUTINES }),
    ends: fc.array(pick(...Array(15).fill('ret'), 'reti'), { minLength: ROUTINES, maxLength: ROUTINES }),
    timer: handler,
    adc: sometimes(handler),
    port: sometimes(handler),
    nmi: fc.option(handler, { nil: undefined, freq: 2 }).chain((chosen) => pick(chosen, undefined)),
    clears: pick(true, true, false),
    stopsTimer: pick(false, false, false, true),
    ram: fc.uint8Array({ minLength: 64, maxLength: 64 }),
    edges: fc.array(
      fc.record({ us: fc.nat(9000), pin: pick('PB0', 'PB1', 'PB4', 'PB4', 'NMI'), length: fc.nat(900) }),
      { maxLength: 12 },
    ),
  })
  .map((program) => ({
    source: sourceOf(program),
    ram: program.ram,
    stimulus: program.edges
      .filter(({ pin }) => pin !== 'NMI' || program.nmi)
      .flatMap(({ us, pin, length }) => [
        { at: `${us}us`, pin, level: 0 },
        { at: `${us + length + 1}us`, pin, level: 1 },
      ]),
  }));
