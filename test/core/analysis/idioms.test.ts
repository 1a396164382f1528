import { describe, expect, it } from 'vitest';
import { expectWarnings } from '../../support/marked';

describe('idioms of real programs draw no warning', () => {
  it('reset falls into the main loop, unused vectors return, and text comes first', () => {
    expectWarnings(`
        .ascii "(c) 1995"
reset   ldi ior,10h
        reti
main    jp main
adc
port_b
nmi     reti
        .org 0ff6h
        reti`);
  });

  it('a call into the middle of a routine, and a shared tail', () => {
    expectWarnings(`
reset   reti
main    call long
        call short
        call other
        jp main
long    call short
short   ldi x,5
tail    dec x
        jrnz tail
        ret
other   ldi x,9
        jp tail`);
  });

  it('JRC then JRNC as a jump, and JRS to move a bit into C', () => {
    expectWarnings(`
reset   reti
main    ld a,drc
        jrs 3,drb,$+3
        rlc a
        jrc store
        jrnc store
        .byte 1,2
store   ld dra,a
        jp main`);
  });

  it('a feed between DEC and JRNZ', () => {
    expectWarnings(`
reset   reti
main    ldi x,0
turn    dec x
        ldi wdr,0feh
        jrnz turn
        jp main`);
  });

  it('instructions that only use up time', () => {
    expectWarnings(`
reset   reti
main    jrs 0,drb,one
        ldi dra,0
        jp both
one     ldi dra,1
        cpi a,0
both    inc w
        cp a,a
        ld a,v
        clr a
        ldi x,9
turn    cpi a,0
        dec x
        jrnz turn
        jp main`);
  });

  it('the ADC hands its result over in A, after WAIT', () => {
    expectWarnings(`
reset   ldi ior,10h
        reti
main    ldi adcr,0b0h
        wait
        addi a,3
        ld dra,a
        ld a,drb
        ld drc,a
        jp main
adc     ld a,adr
        ldi adcr,10h
        reti`);
  });

  it('the same while a timer runs', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi adcr,0b0h
        wait
        ld dra,a
        ld a,drb
        ld drc,a
        jp main
adc     ld a,adr
        ldi adcr,10h
        reti
timer   res 7,tscr
        reti`);
  });

  it('a handler sets, counts and clears what the program reads and resets', () => {
    expectWarnings(`
flags   .def 84h
ticks   .def 85h
busy    .def 86h
reset   clr flags
        clr ticks
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi busy,1
poll    ld a,busy
        jrnz poll
        jrr 0,flags,main
        res 0,flags
        ld a,ticks
        clr ticks
        ld dra,a
        jp main
timer   res 7,tscr
        set 0,flags
        inc ticks
        clr busy
        reti`);
  });

  it("both change a port's copy, the program with interrupts off", () => {
    expectWarnings(`
copy    .def 84h
keep    .def 85h
reset   clr copy
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi ior,0
        set 0,copy
        ld a,copy
        ld dra,a
        ldi ior,10h
        jp main
timer   res 7,tscr
        ld keep,a
        res 0,copy
        ld a,copy
        ld dra,a
        ld a,keep
        reti`);
  });

  it('two names for one byte, in routines that never overlap', () => {
    expectWarnings(`
turns   .def 84h
total   .def 84h
reset   reti
main    call pause
        call sum
        jp main
pause   ldi turns,9
turn    dec turns
        jrnz turn
        ret
sum     ld a,drb
        ld total,a
        ld a,drc
        add a,total
        ld dra,a
        ret`);
  });

  it('a loop clears all RAM through X', () => {
    expectWarnings(`
last    .def 0bfh
reset   ldi x,0bfh
wipe    clr a
        ld (x),a
        dec x
        ld a,x
        cpi a,80h
        jrnz wipe
        reti
main    ld a,last
        add a,y
        ld dra,a
        jp main`);
  });

  it('a variable is set once a counter has run out, and read only then', () => {
    expectWarnings(`
count   .def 84h
first   .def 85h
reset   ldi count,200
        reti
main    ld a,count
        jrz ready
        dec count
        jrnz main
        ld a,drb
        ld first,a
ready   ld a,first
        ld dra,a
        jp main`);
  });

  it('a text runs on into the next window', () => {
    expectWarnings(`
window  .def 84h
reset   reti
main    ldi window,text.w
        ldi x,text.d
select  ld a,window
        ld drwr,a
next    ld a,(x)
        jrz main
        ld dra,a
        inc x
        jrr 7,x,next
        ldi x,40h
        inc window
        jp select
        .org 0e3ah
text    .asciz "across the border"`);
  });

  it('a wait for a pin does not feed the watchdog', () => {
    const { analysis } = expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
key     jrs 0,drb,key
        jp main`);
    expect(analysis.findings.watchdog.verdict).toBe('unproved');
  });

  it('a wait for a pin gives up after more than the watchdog allows', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
        ldi x,0
        ldi y,0
key     jrs 0,drb,main
        dec x
        jrnz key
        dec y
        jrnz key
        call alarm
        jp main
alarm   ret`);
  });

  it('the hardware watchdog is fed with FEh', () => {
    const { analysis } = expectWarnings(`
reset   reti
main    ldi wdr,0feh
        jp main`);
    expect(analysis.findings.watchdog.verdict).toBe('proved');
  });

  it('SET and RES on a port of outputs, and on TSCR', () => {
    expectWarnings(
      `
reset   ldi ddra,0fh
        reti
main    set 0,dra
        res 0,dra
        set 3,tscr
        res 7,tscr
        jp main`,
      'st6210',
    );
  });
});
