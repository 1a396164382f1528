import type { Mnemonic } from '../isa/form';

export interface Description {
  readonly title: string;
  readonly text: string;
  readonly operation: string;
  /** A comment of the form `A = 10h, C = 1` states the result, and the tests hold the emulator to it. */
  readonly example: readonly string[];
  /** How the ST60/61 core differs, apart from the carry of a subtraction. */
  readonly st60?: string;
}

const describe = (
  title: string,
  text: string,
  operation: string,
  example: readonly string[],
  st60?: string,
): Description => ({ title, text, operation, example, st60 });

const flagBranch = (condition: string, use: string, example: readonly string[]): Description =>
  describe(
    `branch if ${condition}`,
    `Goes to the target if ${condition}${use}. It reaches from 15 bytes before its own address to 16 after.`,
    `if ${condition}: PC ← target`,
    example,
  );

const bitBranch = (state: string, level: number, example: readonly string[]): Description =>
  describe(
    `branch if a bit is ${state}`,
    `Tests one bit of a data byte, and goes to the target if it is ${level}. Either way the bit is left in C. It reaches from 125 bytes before its own address to 130 after.`,
    `C ← bit b of rr; if C = ${level}: PC ← target`,
    example,
  );

const bitChange = (verb: string, level: number, example: readonly string[]): Description =>
  describe(
    `${verb} a bit`,
    `Makes one bit of a data byte ${level}. It reads the whole byte and writes it back, which spoils a write-only register, and can change the mode of a port's input pins.`,
    `bit b of rr ← ${level}`,
    example,
  );

// prettier-ignore
export const DESCRIPTIONS: Readonly<Record<Mnemonic, Description>> = {
  add: describe('add a byte to A', 'Adds a data byte to A. The old carry plays no part, so a sum of several bytes must pass it on with `jrnc` and `inc`.', 'A ← A + source', ['ldi v,30h', 'ldi a,0e0h', 'add a,v ; A = 10h, Z = 0, C = 1']),
  addi: describe('add a constant', 'Adds a constant to A. The old carry plays no part.', 'A ← A + nn', ['ldi a,0f0h', 'addi a,10h ; A = 00h, Z = 1, C = 1']),
  and: describe('bitwise AND', 'Keeps only those bits of A that are also set in a data byte.', 'A ← A & source', ['ldi v,0fh', 'ldi a,5ah', 'and a,v ; A = 0Ah, Z = 0']),
  andi: describe('bitwise AND with a constant', 'Keeps only those bits of A that are set in a constant mask.', 'A ← A & nn', ['ldi a,5ah', 'andi a,81h ; A = 00h, Z = 1']),
  call: describe('call a routine', 'Remembers the address of the next instruction on the hardware stack, and goes to the routine. Calls and interrupts share six levels; with all in use, the new address is lost.', 'push PC + 2; PC ← abc', ['ldi a,3', 'call double ; A = 06h', 'jp $', 'double: sla a', 'ret'], 'The stack has four levels.'),
  clr: describe('clear', 'Makes a byte zero. It has no opcode of its own: `clr a` is `sub a,a`, which sets the flags, and any other is `ldi rr,0`, which leaves them.', 'destination ← 0', ['clr a ; A = 00h, Z = 1, C = 0']),
  com: describe('complement', 'Inverts every bit of A. Follow it with `inc a` to negate.', 'C ← bit 7 of A; A ← ~A', ['ldi a,0fh', 'com a ; A = F0h, Z = 0, C = 0']),
  cp: describe('compare', 'Sets the flags as subtracting a data byte from A would, and keeps A. After it `jrc` means "A is less", and `jrz` "equal".', 'A - source', ['ldi v,9', 'ldi a,5', 'cp a,v ; A = 05h, Z = 0, C = 1']),
  cpi: describe('compare with a constant', 'Sets the flags as subtracting a constant from A would, and keeps A. After it `jrc` means "A is less", and `jrz` "equal".', 'A - nn', ['ldi a,60', 'cpi a,60 ; Z = 1, C = 0']),
  dec: describe('decrement', 'Takes one from a byte. 00h wraps to FFh with no borrow.', 'destination ← destination - 1', ['ldi x,1', 'dec x ; X = 00h, Z = 1']),
  inc: describe('increment', 'Adds one to a byte. FFh wraps to 00h with no carry, so test Z for that.', 'destination ← destination + 1', ['ldi y,0ffh', 'inc y ; Y = 00h, Z = 1']),
  jp: describe('jump', 'Goes to any address of the 4K that the PC can see.', 'PC ← abc', ['ldi a,1', 'jp over', 'clr a', 'over: nop ; A = 01h']),
  jrc: flagBranch('C = 1', ': after a compare, if A was less', ['ldi a,5', 'cpi a,9', 'jrc less', 'clr a', 'less: nop ; A = 05h']),
  jrnc: flagBranch('C = 0', ': after a compare, if A was greater or equal', ['ldi a,200', 'addi a,100', 'jrnc fits', 'ldi a,255', 'fits: nop ; A = FFh']),
  jrnz: flagBranch('Z = 0', ': the last result was not zero', ['ldi x,3', 'again: dec x', 'jrnz again ; X = 00h']),
  jrr: bitBranch('clear', 0, ['ldi a,10h', 'jrr 0,a,even', 'inc a', 'even: nop ; A = 10h, C = 0']),
  jrs: bitBranch('set', 1, ['ldi a,80h', 'jrs 7,a,minus', 'clr a', 'minus: nop ; A = 80h, C = 1']),
  jrz: flagBranch('Z = 1', ': the last result was zero', ['ldi a,7', 'cpi a,7', 'jrz same', 'clr a', 'same: nop ; A = 07h']),
  ld: describe('load', 'Copies a byte to or from A. It changes Z in both directions, so it cannot stand between a compare and `jrz`.', 'destination ← source', ['ldi x,84h', 'ldi a,7', 'ld (x),a', 'ld a,84h ; A = 07h, Z = 0']),
  ldi: describe('load a constant', 'Puts a constant in A or in any data byte. Only the form for A changes Z.', 'destination ← nn', ['ldi a,0', 'ldi x,5 ; X = 05h, Z = 1']),
  nop: describe('do nothing', 'Lets two cycles pass. It has no opcode of its own: it is a `jrz` to the next instruction.', 'PC ← PC + 1', ['ldi a,1', 'nop ; A = 01h']),
  res: bitChange('clear', 0, ['ldi v,0ffh', 'res 7,v ; V = 7Fh']),
  ret: describe('return', 'Goes back to the newest address on the stack. If the stack is empty, it goes on to the next instruction.', 'pop PC', ['call five ; A = 05h', 'jp $', 'five: ldi a,5', 'ret']),
  reti: describe('return from an interrupt', 'Returns like `ret`, brings back the flags of the interrupted code, and lets interrupts in again. Reset starts in NMI mode, so every program that uses interrupts ends its set-up with one, which falls through.', 'pop PC; leave the interrupt or NMI mode', ['ldi ior,10h', 'reti', 'main: jp main'], 'There is no NMI mode, and reset starts in interrupt mode.'),
  rlc: describe('rotate left through the carry', 'Shifts A one bit to the left. The old carry comes in at the bottom, and the top bit becomes the new one.', 'C, A ← A * 2 + C', ['ldi a,0c0h', 'sla a', 'rlc a ; A = 01h, Z = 0, C = 1']),
  set: bitChange('set', 1, ['clr w', 'set 4,w ; W = 10h']),
  sla: describe('shift left', 'Doubles A. It has no opcode of its own: it is `add a,a`.', 'C, A ← A * 2', ['ldi a,81h', 'sla a ; A = 02h, Z = 0, C = 1']),
  stop: describe('stop the clock', 'Halts the CPU and all peripherals until a pin interrupt or a reset. While the watchdog is active, it acts as `wait`.', 'sleep, with the oscillator off', ['ldi ora,1', 'ldi ior,10h', 'stop']),
  sub: describe('subtract', 'Takes a data byte from A. The old carry plays no part.', 'A ← A - source', ['ldi v,3', 'ldi a,2', 'sub a,v ; A = FFh, Z = 0, C = 1']),
  subi: describe('subtract a constant', 'Takes a constant from A. The old carry plays no part.', 'A ← A - nn', ['ldi a,10', 'subi a,4 ; A = 06h, Z = 0, C = 0']),
  wait: describe('wait for an interrupt', 'Halts the CPU until an enabled interrupt or a reset. The timers, the ADC and the watchdog run on.', 'sleep, with the oscillator on', ['ldi ior,10h', 'idle: wait', 'jp idle']),
};
