import { describe, expect, it } from 'vitest';
import { expectWarnings } from '../../support/marked';

describe('handler-clobber', () => {
  it('names the register, and the instruction that needs it', () => {
    const { messages, related } = expectWarnings(`
ticks   .def 84h
reset   clr ticks
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,drb
        ld dra,a
        jp main
timer   res 7,tscr
        ld a,ticks
;       ^ handler-clobber
        addi a,3
        ld ticks,a
        reti`);
    expect(messages[0]).toMatch(/interrupt #3 \(timer\) changes A/);
    expect(related).toEqual(['ld dra,a: it is still needed here']);
  });

  it('finds a counter that a shared delay uses', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    call pause
        jp main
timer   res 7,tscr
        call pause
        reti
pause   ldi y,20
;       ^ handler-clobber
turn    dec y
        jrnz turn
        ret`);
  });

  it('finds one path that skips the restore', () => {
    expectWarnings(`
keep    .def 84h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,drb
        ld dra,a
        jp main
timer   ld keep,a
        res 7,tscr
        ld a,drc
;       ^ handler-clobber
        jrz early
        ld a,keep
early   reti`);
  });

  it('finds registers that are restored crosswise', () => {
    expectWarnings(`
keep_a  .def 84h
keep_x  .def 85h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi x,9
turn    dec x
        jrnz turn
        jp main
timer   res 7,tscr
        ld keep_a,a
        ld a,x
        ld keep_x,a
        ldi x,90h
;       ^ handler-clobber
        ld (x),a
        ld a,keep_a
        ld x,a
        ld a,keep_x
        reti`);
  });

  it('finds an NMI that saves where the timer does', () => {
    expectWarnings(`
keep    .def 84h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   ld keep,a
        res 7,tscr
        ld a,keep
        reti
nmi     ld keep,a
;       ^ handler-clobber
        ldi dra,1
        ld a,keep
        reti`);
  });

  it('finds DRWR written before its copy', () => {
    expectWarnings(`
shown   .def 84h
keep    .def 85h
reset   ldi shown,one.w
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi drwr,two.w
        ldi shown,two.w
        ld a,two.d
        ld dra,a
        jp main
timer   res 7,tscr
        ld keep,a
        ld a,shown
        ld drwr,a
;       ^ handler-clobber
        ld a,keep
        reti
        .org 0e00h
one     .byte 1
        .org 0e41h
two     .byte 2`);
  });

  it('finds a bank that is left selected', () => {
    expectWarnings(
      `
mine    .def 0
theirs  .def 1
reset   ldi drbr,8
        clr mine
        ldi orb,10h
        ldi ior,10h
        reti
main    inc mine
        jrnz main
        jp main
port_b  ldi drbr,10h
;       ^ handler-clobber
        ldi theirs,1
        reti`,
      'st6228',
    );
  });

  it('finds a handler that steps the pointer of the program', () => {
    expectWarnings(`
reset   ldi x,0
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi x,90h
        clr a
wipe    ld (x),a
;       ^ not-analysed
        inc x
        jrr 3,x,wipe
        jp main
timer   res 7,tscr
        inc x
;       ^ handler-clobber
        reti`);
  });

  it('finds the working byte of a routine that both sides call', () => {
    expectWarnings(`
turns   .def 84h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    call pause
        jp main
timer   res 7,tscr
        call pause
        reti
pause   ldi turns,20
;       ^ handler-clobber
turn    dec turns
        jrnz turn
        ret`);
  });

  it('does not take scratch work for a result, though the program sleeps', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi a,1
        wait
        ld drb,a
        jp main
timer   res 7,tscr
        ld a,drc
;       ^ handler-clobber
        ld dra,a
        reti`);
  });

  it('lets it change A while the program has switched it off', () => {
    expectWarnings(`
done    .def 84h
reset   ldi ior,10h
        reti
main    clr done
        ldi tscr,7bh
poll    jrr 0,done,poll
        res 6,tscr
        ld a,drb
        ld dra,a
        jp main
timer   res 7,tscr
        ld a,drc
        ld drb,a
        set 0,done
        reti`);
  });

  it('lets a handler use what the program does not', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    wait
        jp main
timer   res 7,tscr
        ld a,drb
        ld dra,a
        reti`);
  });

  it('lets it change a register that is only used with interrupts off', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi ior,0
        ld a,drb
        ld dra,a
        ldi ior,10h
        jp main
timer   res 7,tscr
        ld a,drb
        ld drc,a
        reti`);
  });

  it('lets it select the one window that the program uses too', () => {
    expectWarnings(`
keep    .def 84h
reset   ldi drwr,table.w
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,table.d
        ld dra,a
        jp main
timer   res 7,tscr
        ld keep,a
        ldi drwr,table.w
        ld a,table.d+1
        ld drb,a
        ld a,keep
        reti
table   .byte 1,2`);
  });

  it('lets it count in V for the program', () => {
    expectWarnings(`
reset   clr v
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,v
        cpi a,100
        jrc main
        clr v
        jp main
timer   res 7,tscr
        inc v
        reti`);
  });
});

describe('flag-not-cleared', () => {
  it('links the line that enables the interrupt', () => {
    const { messages, related } = expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   ldi tcr,100
        reti
;       ^ flag-not-cleared`);
    expect(messages[0]).toMatch(/TMZ in TSCR still set/);
    expect(related).toEqual(['reset ldi tscr,7bh: the timer interrupt is enabled here']);
  });

  it('finds the wrong bit cleared', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   res 4,tscr
        reti
;       ^ flag-not-cleared`);
  });

  it('finds one path that leaves early', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   jrs 0,drb,idle
        res 7,tscr
        reti
idle    reti
;       ^ flag-not-cleared`);
  });

  it('knows that reading ADR does not clear EOC', () => {
    expectWarnings(`
value   .def 84h
reset   ldi adcr,0b0h
        ldi ior,10h
        reti
main    jp main
adc     ld a,adr
        ld value,a
        reti
;       ^ flag-not-cleared`);
  });

  it('knows the AR timer', () => {
    expectWarnings(
      `
reset   ldi armc,44h
        ldi ior,10h
        reti
main    jp main
timer   res 1,arsc0
        reti
;       ^ flag-not-cleared`,
      'st6260',
    );
  });

  it('names the vector, if the handler is on another', () => {
    const { messages } = expectWarnings(
      `
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   res 7,tscr
        reti
        .org 0ff0h
        reti
;       ^ flag-not-cleared`,
      'st6265',
    );
    expect(messages[0]).toMatch(/^Vector #4, which the timer uses on the ST6265, only returns/);
  });

  it('accepts a new conversion, a source switched off, and a flag cleared through A', () => {
    expectWarnings(`
reset   ldi adcr,0b0h
        ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
adc     jrs 0,drb,again
        ldi adcr,10h
        reti
again   ldi adcr,0b0h
        reti
timer   ld a,tscr
        andi a,7fh
        ld tscr,a
        reti`);
  });

  it('accepts a handler that serves one of two sources at a time', () => {
    expectWarnings(
      `
reset   ldi adcr,0b0h
        ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
adc     jrs 7,tscr,tick
        ldi adcr,0b0h
        reti
tick    res 7,tscr
        reti`,
      'st6260',
    );
  });
});

describe('missing-reti', () => {
  it('finds a handler that jumps into the main loop', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi dra,0
        jp main
timer   res 7,tscr
        jp main
;       ^ missing-reti`);
  });
});
