import { readFileSync } from 'node:fs';
import { AVR_LOOP, ST6_LOOP } from './workloads';

// Each program has a like for the AVR. On both chips a timer runs, and wraps once in some thousand instructions.

/** The timer interrupts at each wrap, unless `setUp` says otherwise. */
const st6 = (setUp, loop, handler = '\tres 7,tscr') => `
        .vers "st6225"
        .org 100h
start   ldi tscr,7bh
        ldi ior,10h
        clr a
${setUp}
        reti
${loop}
tick
${handler}
        reti
        .org 0e00h
table   .byte 3,1,4,1,5,9,2,6,5,3,5,8,9,7,9,3
        .org 0ff2h
        jp tick
        .org 0ffeh
        jp start
`;

/** The timer's overflow vector is at word 20h. Registers: 3-5 port B, 0ah-0bh port D, 15h and 25h-26h the timer. */
const avr = (setUp, loop, handler = '') => `
        rjmp start
${'        nop\n'.repeat(31)}
        rjmp tick
start:  ldi r16, 4
        out 0x25, r16
        ldi r16, 1
        sts 0x6e, r16
${setUp}
        sei
${loop}
tick:   ${handler.trim()}
        reti
`;

const ST6_OUTPUTS = `
        ldi ddra,0ffh
        ldi ora,0ffh
        ldi ddrb,7fh
        ldi drb,80h
        ldi orb,0ffh`;
const AVR_OUTPUTS = `
        ldi r16, 0xff
        out 0x04, r16
        out 0x0a, r16`;

/** `least` is the target, as a multiple of avr8js's instructions a second. Those without one are extremes. */
export const PROGRAMS = [
  { name: 'plain loop', least: 4, st6: ST6_LOOP, avr: AVR_LOOP },
  {
    name: 'counting on a port',
    least: 1.5,
    st6: st6(
      ST6_OUTPUTS,
      `
loop    inc a
        ld dra,a
        jp loop`,
    ),
    avr: avr(
      AVR_OUTPUTS,
      `
loop:   inc r16
        out 0x05, r16
        rjmp loop`,
    ),
  },
  {
    name: 'toggling a pin',
    least: 1.5,
    st6: st6(
      ST6_OUTPUTS,
      `
loop    set 0,dra
        res 0,dra
        jp loop`,
    ),
    avr: avr(
      AVR_OUTPUTS,
      `
loop:   sbi 0x05, 0
        cbi 0x05, 0
        rjmp loop`,
    ),
  },
  {
    name: 'polling a pin',
    least: 1.5,
    st6: st6(
      '',
      `
loop    jrr 0,dra,pressed
        jp loop
pressed jp pressed`,
    ),
    avr: avr(
      '',
      `
loop:   sbis 0x03, 0
        rjmp loop
pressed: rjmp pressed`,
    ),
  },
  {
    name: 'polling a timer count',
    st6: st6(
      '',
      `
loop    ld a,tcr
        cpi a,100
        jrnz loop
        jp loop`,
    ),
    avr: avr(
      '',
      `
loop:   in r16, 0x26
        cpi r16, 100
        brne loop
        rjmp loop`,
    ),
  },
  {
    name: 'flipping eight pins',
    st6: st6(
      ST6_OUTPUTS,
      `
loop    com a
        ld dra,a
        jp loop`,
    ),
    avr: avr(
      AVR_OUTPUTS,
      `
loop:   com r16
        out 0x05, r16
        rjmp loop`,
    ),
  },
  {
    name: 'polling a timer flag',
    least: 1.5,
    st6: st6(
      '        ldi tscr,3bh',
      `
loop    jrr 7,tscr,loop
        res 7,tscr
        jp loop`,
    ),
    avr: avr(
      `
        ldi r17, 0
        sts 0x6e, r17`,
      `
loop:   sbis 0x15, 0
        rjmp loop
        out 0x15, r16
        rjmp loop`,
    ),
  },
  {
    name: 'reading a table in ROM',
    least: 1.5,
    st6: st6(
      '',
      `
outer   ldi drwr,table.w
        ldi x,table.d
        ldi y,16
loop    add a,(x)
        inc x
        dec y
        jrnz loop
        jp outer`,
    ),
    avr: avr(
      '',
      `
outer:  ldi r31, 0
        ldi r30, 0
        ldi r18, 16
loop:   lpm r17, Z+
        add r16, r17
        dec r18
        brne loop
        rjmp outer`,
    ),
  },
  {
    name: 'WAIT and a short handler',
    least: 1.5,
    st6: st6(
      ST6_OUTPUTS,
      `
loop    wait
        jp loop`,
      `
        ldi tcr,20
        ldi tscr,7bh
        inc a
        ld dra,a
        set 7,a
        ld drb,a
        ldi adcr,30h`,
    ),
    avr: avr(
      `${AVR_OUTPUTS}
        ldi r17, 236
        ldi r18, 0xc3
        ldi r19, 4`,
      `
loop:   sleep
        rjmp loop`,
      `
        out 0x26, r17
        out 0x25, r19
        inc r16
        out 0x05, r16
        ori r16, 0x80
        out 0x0b, r16
        sts 0x7a, r18`,
    ),
  },
  {
    name: 'clock.asm',
    least: 1,
    st6: readFileSync('test/fixtures/firmware/clock.asm', 'utf8'),
    avr: AVR_LOOP,
  },
];
