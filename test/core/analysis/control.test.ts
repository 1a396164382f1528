import { describe, expect, it } from 'vitest';
import { expectWarnings } from '../../support/marked';

describe('lost-flag', () => {
  it('links what overwrites the flag, and the branch', () => {
    const { related } = expectWarnings(`
reset   reti
main    ld a,drb
        cpi a,5
;       ^ lost-flag
        ldi a,1
        jrz main
        ld dra,a
        jp main`);
    expect(related).toEqual(['ldi a,1: this changes Z', 'jrz main: Z is tested here']);
  });

  it('knows that JRS changes C, in a routine too', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        cpi a,5
;       ^ lost-flag
        call ready
        jrc main
        ld dra,a
        jp main
ready   jrs 0,drc,ready
        ret`);
  });

  it('finds a bit test between the compare and its branch', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        cpi a,5
;       ^ lost-flag
        jrs 0,drc,main
        jrc main
        ld dra,a
        jp main`);
  });

  it('finds a compare whose result a routine spoils before it returns', () => {
    expectWarnings(`
keep    .def 84h
reset   reti
main    ld a,drc
        call is_end
        jrz main
        ld dra,a
        jp main
is_end  ld keep,a
        ld a,drb
        cpi a,13
;       ^ lost-flag
        ld a,keep
        ret`);
  });

  it('accepts C that outlasts a load, and a result for the caller', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        cpi a,5
        ld a,drc
        jrc main
        call is_end
        jrz main
        jp main
is_end  cpi a,13
        ret`);
  });
});

describe('endless-loop', () => {
  it('finds a counter that is never stepped', () => {
    const { messages, related } = expectWarnings(`
count   .def 84h
reset   reti
main    ld a,drb
        ld count,a
turn    ldi dra,1
        ld a,count
        jrnz turn
;       ^ endless-loop
        jp main`);
    expect(messages[0]).toMatch(/changes count/);
    expect(related).toEqual(['turn ldi dra,1: the loop starts here']);
  });

  it('finds the wrong counter stepped', () => {
    expectWarnings(`
reset   reti
main    call pause
        jp main
pause   ldi x,9
        ldi y,9
turn    dec x
        ld a,y
        jrnz turn
;       ^ endless-loop
        ret`);
  });

  it('finds a counter that is loaded inside its loop', () => {
    expectWarnings(`
reset   reti
main    call pause
        jp main
pause   ldi y,9
        dec y
        jrnz pause
;       ^ endless-loop
        ret`);
  });

  it('finds a wait for a flag whose handler is never let in', () => {
    expectWarnings(`
flags   .def 84h
reset   clr flags
        ldi tscr,7bh
        reti
main    jrr 0,flags,main
;       ^ endless-loop
        res 0,flags
        jp main
timer   res 7,tscr
        set 0,flags
        reti`);
  });

  it('finds a port that is read only before the loop', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
poll    jrs 0,a,poll
;       ^ endless-loop
        jp main`);
  });

  it('finds an odd count that is stepped by two', () => {
    expectWarnings(`
reset   reti
main    ldi x,9
turn    dec x
        dec x
        jrnz turn
;       ^ endless-loop
        jp main`);
  });

  it('finds a wait for a timer that stands', () => {
    expectWarnings(`
reset   reti
main    ldi tcr,100
        ldi tscr,33h
poll    jrr 7,tscr,poll
;       ^ endless-loop
        jp main`);
  });

  it('accepts an option that skips part of the main loop', () => {
    expectWarnings(`
option  .def 84h
reset   ld a,drb
        ld option,a
        reti
main    ldi dra,1
        jrr 0,option,main
        ldi dra,2
        jp main`);
  });

  it('accepts branches that stand for jumps', () => {
    expectWarnings(`
reset   reti
main    ldi dra,1
        clr a
        jrz main
other   ld a,drb
        jrz other
        jrnz other`);
  });

  it('accepts a main loop whose way out never comes', () => {
    expectWarnings(`
fault   .def 84h
reset   clr fault
        reti
main    jrs 0,fault,halt
        ldi dra,1
        jp main
halt    jp halt`);
  });
});

describe('runs-into-data', () => {
  it('links the data', () => {
    const { related, analysis } = expectWarnings(`
reset   reti
main    call beep
        jp main
beep    ldi dra,1
;       ^ runs-into-data
tune    .byte 1,2`);
    expect(related).toEqual(['tune .byte 1,2: this is run as code']);
    expect(analysis.findings.gaps).toHaveLength(1);
  });

  it('finds a call of a table', () => {
    expectWarnings(`
reset   reti
main    call tune
;       ^ runs-into-data
        jp main
tune    .byte 1,2`);
  });

  it('finds a wait for a pin at the end of the code', () => {
    expectWarnings(`
reset   reti
main    call key
        jp main
key     jrs 0,drb,key
;       ^ runs-into-data`);
  });

  it('accepts data after the last of several cases, and after a call that never returns', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        andi a,3
        jrz main
        ld a,drc
        cpi a,1
        jrz one
        cpi a,2
        jrz main
        .byte 1,2
one     call halt
        .byte 3,4
halt    jp halt`);
  });
});

describe('watchdog-timeout', () => {
  it('finds two calls that are too long only together', () => {
    const { related, analysis } = expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
        call pause
        call pause
;       ^ watchdog-timeout
        jp main
pause   ldi y,6
turn    ldi x,0
inner   dec x
        jrnz inner
        dec y
        jrnz turn
        ret`);
    expect(related).toEqual(['main ldi wdgr,0ffh: it is fed here']);
    expect(analysis.findings.watchdog.verdict).toBe('fails');
  });

  it('finds a delay that only one argument makes too long', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0feh
        ldi a,2
        call pause
        ldi wdgr,0feh
        jrs 0,drb,main
        ldi a,20
        call pause
        jp main
pause   ldi x,0
;       ^ watchdog-timeout
inner   dec x
        jrnz inner
        dec a
        jrnz pause
        ret`);
  });

  it('goes by the value that was fed', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,3
        ldi x,50
turn    dec x
;       ^ watchdog-timeout
        jrnz turn
        jp main`);
  });

  it('finds a stretch from the end of the main loop into its start', () => {
    expectWarnings(`
reset   ldi wdgr,3
        reti
main    call pause
;       ^ watchdog-timeout
        ldi wdgr,3
        call pause
        jp main
pause   ldi x,25
turn    dec x
        jrnz turn
        ret`);
  });

  it('finds a main loop that never feeds it', () => {
    expectWarnings(`
reset   ldi wdgr,0ffh
        reti
main    ld a,drb
;       ^ watchdog-timeout
        ld dra,a
        jp main`);
  });

  it('finds delays by the timer', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0feh
        ldi y,100
turn    ldi tcr,83
;       ^ watchdog-timeout
        ldi tscr,3bh
poll    jrr 7,tscr,poll
        dec y
        jrnz turn
        jp main`);
  });

  it('finds a sleep that is too long', () => {
    expectWarnings(`
reset   ldi ior,10h
        reti
main    ldi wdgr,0feh
        ldi tcr,255
        ldi tscr,7fh
        wait
;       ^ watchdog-timeout
        jp main
timer   clr tscr
        reti`);
  });

  it('finds a feed with SR clear', () => {
    const { analysis } = expectWarnings(`
reset   reti
main    ldi wdgr,0fdh
;       ^ watchdog-timeout
        jp main`);
    expect(analysis.findings.watchdog.verdict).toBe('fails');
  });

  it('accepts a safe state that waits for the reset', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
        jrs 0,drb,main
safe    ldi dra,0
        stop
        jp safe`);
  });

  it('accepts a delay before the program starts it', () => {
    expectWarnings(`
reset   ldi y,0
turn    ldi x,0
inner   dec x
        jrnz inner
        dec y
        jrnz turn
        reti
main    ldi wdgr,0ffh
        jp main`);
  });

  it('accepts a delay while a handler feeds it', () => {
    expectWarnings(`
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi y,0
turn    ldi x,0
inner   dec x
        jrnz inner
        dec y
        jrnz turn
        jp main
timer   res 7,tscr
        ldi wdgr,0ffh
        reti`);
  });

  it('accepts a delay whose length comes from outside', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
        ld a,drb
turn    ldi x,0
inner   dec x
        jrnz inner
        dec a
        jrnz turn
        jp main`);
  });

  it('accepts a reset on purpose', () => {
    expectWarnings(`
reset   reti
main    ldi wdgr,0ffh
        jrs 0,drb,main
        jrs 1,drb,halt
        ldi wdgr,1
halt    jp halt`);
  });
});
