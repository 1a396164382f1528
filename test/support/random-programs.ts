import fc from 'fast-check';

const byte = fc.integer({ min: 0, max: 255 });
const pick = (...choices) => fc.constantFrom(...choices);
const ram = pick('84h', '85h', '86h', 'v', 'w');
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((pieces) => pieces.join(''));

export const arithmetic = fc.oneof(
  join(pick('ldi', 'addi', 'andi', 'subi', 'cpi'), ' a,', fc.oneof(byte, pick(0, 255))),
  join(pick('ld', 'add', 'and', 'sub', 'cp'), ' a,', fc.oneof(ram, pick('a'))),
  join('ld ', ram, ',a'),
  join('ldi ', fc.oneof(ram, pick('0ffh')), ',', byte),
  join(pick('inc', 'dec', 'clr'), ' ', fc.oneof(ram, pick('a'))),
  join(pick('set', 'res'), ' ', fc.nat(7), ',', fc.oneof(ram, pick('a'))),
  pick('com a', 'rlc a', 'sla a', 'nop'),
);

const peripheralUse = fc.oneof(
  join('ldi ', pick('tcr', 'arrc', 'arcp', 'dra', 'ddra', 'drc', 'adcr'), ',', byte),
  join('ldi tscr,', pick('78h', '79h', '68h', '38h', '0')),
  join('ldi armc,', pick('0e0h', '0c4h', '48h', '0')),
  join('ldi ', pick('wdgr,3', 'wdgr,0ffh', 'oscr,1', 'oscr,0', 'drbr,10h', 'drbr,1', 'eectl,1', 'drwr,22h')),
  join('ld a,', pick('tcr', 'pscr', 'arlr', 'drb', 'adr', 'wdgr', '5', '41h')),
  pick('ld 5,a', 'wait', 'wait', 'stop', 'call helper'),
);

/** Firmware for an ST6265 that sleeps, takes interrupts, is reset, and uses every peripheral; with inputs for it. */
export const busyChip = fc
  .record({
    body: fc.array(fc.oneof(arithmetic, peripheralUse), { minLength: 5, maxLength: 30 }),
    inputs: fc.array(
      fc.record({ us: fc.nat(8000), pin: pick('PB0', 'PB0', 'PB6', 'PC1', 'NMI', 'RESET'), length: fc.nat(300) }),
      { maxLength: 12 },
    ),
  })
  .map(({ body, inputs }) => ({
    source: `\t.vers "st6265" / .org 880h
start\tldi orb,1 / ldi tcr,40 / ldi tscr,78h / ldi ior,10h / reti
main\t${body.join(' / ')} / jp main
helper\tinc 87h / ret
tick\tinc 88h / res 7,tscr / ldi adcr,10h / clr arsc0 / reti
\t.org 0ff0h / jp tick / jp tick / jp tick / jp tick / .org 0ffch / jp tick / jp start`,
    stimulus: inputs.flatMap(({ us, pin, length }) => [
      { at: `${us}us`, pin, level: 0 },
      { at: `${us + length}us`, pin, level: pin === 'PC1' ? 1 : null },
    ]),
  }));
