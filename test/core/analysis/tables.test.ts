import { describe, expect, it } from 'vitest';
import { expectWarnings } from '../../support/marked';

describe('wrong-window', () => {
  it('finds a DRWR that nothing sets', () => {
    const { messages } = expectWarnings(`
reset   reti
main    ldi x,table.d
        ld a,(x)
;       ^ wrong-window
        ld dra,a
        jp main
table   .byte 1,2`);
    expect(messages).toEqual(['This reads table, but nothing has set DRWR. Write ldi drwr,table.w first.']);
  });

  it('finds a window that a routine has moved since the set-up', () => {
    const { related } = expectWarnings(`
reset   ldi drwr,one.w
        reti
main    ld a,one.d
;       ^ wrong-window
        ld dra,a
        call other
        jp main
other   ldi drwr,two.w
        ld a,two.d
        ld drb,a
        ret
        .org 0e00h
one     .byte 1
        .org 0e40h
two     .byte 2`);
    expect(related).toEqual(['other ldi drwr,two.w: window 39h is selected here']);
  });

  it('tells the calls of one routine apart', () => {
    const { related } = expectWarnings(`
reset   reti
main    ldi drwr,one.w
        ldi x,one.d
        call show
        ldi x,two.d
        call show
        jp main
show    ld a,(x)
;       ^ wrong-window
        ld dra,a
        ret
        .org 0e00h
one     .byte 1
        .org 0e48h
two     .byte 2`);
    expect(related[0]).toBe('ldi x,two.d: two is named here');
  });

  it('finds .d where .w belongs', () => {
    expectWarnings(`
reset   reti
main    ldi drwr,table.d
;       ^ wrong-window
        jp main
table   .byte 1`);
  });

  it('finds a window that a routine moves only now and then', () => {
    expectWarnings(`
reset   ldi drwr,one.w
        reti
main    jrs 0,drb,show
        ldi drwr,two.w
        ld a,two.d
        ld drc,a
show    ld a,one.d
;       ^ wrong-window
        ld dra,a
        jp main
        .org 0e00h
one     .byte 1
        .org 0e40h
two     .byte 2`);
  });

  it('accepts one flag that picks both the window and the table', () => {
    expectWarnings(`
mode    .def 84h
reset   reti
main    ld a,drb
        ld mode,a
        ldi drwr,one.w
        jrr 0,mode,read
        ldi drwr,two.w
read    jrs 0,mode,second
        ld a,one.d
        jp show
second  ld a,two.d
show    ld dra,a
        jp main
        .org 0e00h
one     .byte 1
        .org 0e40h
two     .byte 2`);
  });

  it('accepts tables that lie alike in two windows', () => {
    expectWarnings(`
reset   reti
main    ldi drwr,english.w
        jrs 0,drb,read
        ldi drwr,french.w
read    ld a,english.d+1
        ld dra,a
        jp main
        .org 0e00h
english .ascii "yes"
        .org 0e40h
french  .ascii "oui"`);
  });

  it('accepts a long table whose window is computed', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        andi a,1
        addi a,long.w
        ld drwr,a
        ld a,drc
        andi a,3fh
        addi a,long.d
        ld x,a
        ld a,(x)
        ld dra,a
        jp main
        .org 0e00h
long    .ascii "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
        .ascii "0123456789abcdef"`);
  });
});

describe('window-crossing', () => {
  it('finds an index that reaches past the end', () => {
    const { messages, related } = expectWarnings(`
reset   ldi drwr,table.w
        reti
main    ld a,drb
        andi a,7
        addi a,table.d
        ld x,a
        ld a,(x)
;       ^ window-crossing
        ld dra,a
        jp main
        .org 0e3dh
table   .byte 1,2,3,4,5,6,7,8`);
    expect(messages[0]).toMatch(/Only 3 bytes of table/);
    expect(related).toEqual(['table .byte 1,2,3,4,5,6,7,8: table starts here, at E3Dh']);
  });

  it('accepts an index that stays inside', () => {
    expectWarnings(`
reset   ldi drwr,table.w
        reti
main    ld a,drb
        andi a,1
        addi a,table.d
        ld x,a
        ld a,(x)
        ld dra,a
        jp main
        .org 0e3dh
table   .byte 1,2,3,4,5,6,7,8`);
  });

  it('accepts an index that nothing is known of, when the table fits', () => {
    expectWarnings(`
reset   ldi drwr,table.w
        reti
main    ld a,drb
        addi a,table.d
        ld x,a
        ld a,(x)
        ld dra,a
        jp main
        .org 0e38h
table   .byte 1,2,3,4,5,6,7,8
next    .byte 9`);
  });
});
