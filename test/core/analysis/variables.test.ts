import { describe, expect, it } from 'vitest';
import { expectWarnings } from '../../support/marked';

describe('shared-address', () => {
  it('links the read and the definition', () => {
    const { related } = expectWarnings(`
count   .def 84h
spare   .def 84h
reset   reti
        ldi count,8
main    call swap
        dec count
        jrnz main
done    jp done
swap    ld a,drb
        ld spare,a
;       ^ shared-address
        ld a,spare
        ld dra,a
        ret`);
    expect(related).toEqual(['dec count: count is read here', 'count .def 84h: count is defined here']);
  });

  it('finds it within one routine', () => {
    expectWarnings(`
low     .def 90h
high    .def 90h
reset   reti
main    ldi low,1
        ldi high,2
;       ^ shared-address
        ld a,low
        add a,high
        ld dra,a
        jp main`);
  });

  it('finds a count that a handler keeps from one run to the next', () => {
    expectWarnings(`
ticks   .def 84h
spare   .def 84h
reset   clr ticks
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,drb
        ld spare,a
;       ^ shared-address
        sla a
        add a,spare
        ld dra,a
        jp main
timer   res 7,tscr
        inc ticks
        reti`);
  });

  it('finds a handler whose store is for its own next run', () => {
    expectWarnings(`
ticks   .def 84h
presses .def 84h
reset   clr presses
        ldi tscr,7bh
        ldi ior,10h
        reti
main    jrs 0,drb,main
        inc presses
        jp main
timer   res 7,tscr
        dec ticks
        jrnz back
        ldi ticks,10
;       ^ shared-address
back    reti`);
  });

  it('finds a variable inside an array that a handler reads through a pointer', () => {
    const { related } = expectWarnings(`
digits  .def 84h
spare   .def 85h
reset   clr digits
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ld a,drb
        ld spare,a
;       ^ shared-address
        sla a
        add a,spare
        ld digits+1,a
        jp main
timer   res 7,tscr
        ld v,a
        ld a,drb
        andi a,1
        addi a,digits
        ld x,a
        ld a,(x)
        ld dra,a
        ld a,v
        reti`);
    expect(related).toEqual(['ld a,(x): digits+1 is read here']);
  });

  it('finds flags that only the loop which clears the RAM has stored', () => {
    expectWarnings(`
flags   .def 84h
spare   .def 84h
reset   ldi x,84h
        clr a
clear   ld (x),a
        inc x
        jrr 6,x,clear
        reti
main    jrs 0,drb,sample
        set 0,flags
sample  ld a,drb
        ld spare,a
;       ^ shared-address
        add a,spare
        jrr 0,flags,main
        ld dra,a
        jp main`);
  });

  it("lets a port's copy have a second name for its bits", () => {
    expectWarnings(`
copy    .def 84h
lamps   .def 84h
reset   clr copy
        reti
main    jrs 0,lamps,lit
        set 0,lamps
lit     ld a,copy
        andi a,0fh
        ld copy,a
        ld dra,a
        jp main`);
  });

  it('lets a handler count down what the program loads under another name', () => {
    expectWarnings(`
timers  .def 84h
beep    .def 84h
reset   clr beep
        ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi beep,9
hold    ld a,beep
        jrnz hold
        jp main
timer   res 7,tscr
        dec timers
        reti`);
  });

  it('finds a handler that uses a variable under another name', () => {
    expectWarnings(`
count   .def 84h
turns   .def 84h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    ldi count,9
turn    dec count
        jrnz turn
        jp main
timer   res 7,tscr
        ldi turns,3
;       ^ shared-address
pulse   dec turns
        jrnz pulse
        reti`);
  });

  it('finds the second byte of a word', () => {
    expectWarnings(`
sum     .def 84h
count   .def 85h
reset   reti
main    ldi count,4
turn    ld a,drb
        ld sum+1,a
;       ^ shared-address
        ld a,sum+1
        ld dra,a
        dec count
        jrnz turn
        jp main`);
  });

  it('accepts a quotient that is built in the place of its dividend', () => {
    expectWarnings(`
dividend .def 84h
quotient .def 84h
reset   reti
main    ld a,drb
        ld dividend,a
        ldi y,8
turn    ld a,dividend
        sla a
        ld dividend,a
        jrnc next
        inc quotient
next    dec y
        jrnz turn
        ld a,quotient
        ld dra,a
        jp main`);
  });

  it('accepts a value that is handed over under a second name', () => {
    expectWarnings(`
argument .def 84h
result  .def 84h
reset   reti
main    ldi argument,5
        call twice
        ld a,result
        ld dra,a
        jp main
twice   ld a,argument
        sla a
        ld result,a
        ret`);
  });

  it('accepts two modes that each keep their own value there', () => {
    expectWarnings(`
mode    .def 84h
seconds .def 85h
level   .def 85h
reset   clr mode
        clr seconds
        reti
main    jrs 0,drb,same
        inc mode
        clr seconds
        jrr 0,mode,same
        ldi level,9
same    jrs 0,mode,dim
        inc seconds
        ld a,seconds
        jp show
dim     dec level
        ld a,level
show    ld dra,a
        jp main`);
  });
});

describe('unwritten-read', () => {
  it('links the write that comes too late', () => {
    const { related } = expectWarnings(`
total   .def 84h
reset   reti
main    ld a,total
;       ^ unwritten-read
        add a,drb
        ld total,a
        jp main`);
    expect(related).toEqual([
      'ld total,a: total is written here, but only later',
      'total .def 84h: total is defined here',
    ]);
  });

  it('finds a byte that the clearing loop stops short of', () => {
    expectWarnings(`
last    .def 8ch
reset   ldi x,84h
        ldi y,8
        clr a
wipe    ld (x),a
        inc x
        dec y
        jrnz wipe
        reti
main    ld a,last
;       ^ unwritten-read
        ld dra,a
        jp main`);
  });

  it('finds a counter in a routine that is called before the set-up', () => {
    expectWarnings(`
count   .def 84h
reset   call step
        ldi count,5
        reti
main    call step
        jp main
step    dec count
;       ^ unwritten-read
        jrnz back
        ldi dra,1
back    ret`);
  });

  it('finds a counter of a handler', () => {
    expectWarnings(`
ticks   .def 84h
reset   ldi tscr,7bh
        ldi ior,10h
        reti
main    jp main
timer   res 7,tscr
        dec ticks
;       ^ unwritten-read
        jrnz back
        ldi ticks,50
back    reti`);
  });

  it('finds a pointer', () => {
    expectWarnings(`
reset   reti
main    ld a,(y)
;       ^ unwritten-read
        ld dra,a
        jp main`);
  });

  it("finds a port's copy that only SET and RES change", () => {
    expectWarnings(`
copy    .def 84h
reset   reti
main    set 0,copy
        ld a,copy
;       ^ unwritten-read
        ld dra,a
        jp main`);
  });

  it('accepts a byte whose old bits are shifted out', () => {
    expectWarnings(`
byte    .def 84h
reset   reti
main    ldi y,8
bit     ld a,byte
        jrs 0,drb,$+3
        rlc a
        ld byte,a
        dec y
        jrnz bit
        ld dra,a
        jp main`);
  });

  it('accepts a counter that serves as a random number', () => {
    expectWarnings(`
dice    .def 84h
reset   reti
main    inc dice
        jrs 0,drb,main
        ld a,dice
        andi a,7
        ld dra,a
        jp main`);
  });

  it('accepts bits that are set one by one, and registers that are only saved', () => {
    expectWarnings(`
flags   .def 84h
keep    .def 85h
reset   res 0,flags
        reti
main    call pulse
        jrr 0,flags,main
        res 0,flags
        jp main
pulse   ld a,x
        ld keep,a
        set 0,flags
        ld a,keep
        ld x,a
        ret`);
  });

  it('accepts a mark that tells a warm start', () => {
    expectWarnings(`
mark    .def 84h
reset   ld a,mark
        cpi a,5ah
        jrz warm
        ldi mark,5ah
warm    reti
main    jp main`);
  });
});

describe('constant-as-address', () => {
  it('offers the immediate form', () => {
    const { messages } = expectWarnings(`
LIMIT   .equ 200-40
reset   reti
main    ld a,drb
        sub a,LIMIT
;       ^ constant-as-address
        ld dra,a
        jp main`);
    expect(messages).toEqual([
      'This reads the byte at address A0h, and not the value LIMIT. For the constant, use subi.',
    ]);
  });

  it('finds a number in the window of a program that has none', () => {
    expectWarnings(`
reset   reti
main    ld a,drb
        cp a,100
;       ^ constant-as-address
        jrc main
        jp main`);
  });

  it('is not put off by a loop that clears all RAM', () => {
    expectWarnings(`
MASK    .equ 10001000b
reset   ldi x,84h
        ldi y,60
        clr a
wipe    ld (x),a
        inc x
        dec y
        jrnz wipe
        reti
main    ld a,drb
        and a,MASK
;       ^ constant-as-address
        ld dra,a
        jp main`);
  });

  it('finds a constant that happens to lie in the window, or on X', () => {
    expectWarnings(`
LIMIT   .equ 100
HALF    .equ 128
reset   ldi drwr,table.w
        ldi x,3
        reti
main    ld a,drb
        add a,table.d
        cp a,LIMIT
;       ^ constant-as-address
        jrc main
        add a,HALF
;       ^ constant-as-address
        ld dra,a
        jp main
table   .byte 1`);
  });

  it('accepts variables and ports that are named with .equ', () => {
    expectWarnings(`
count   .equ 84h
port    .equ 0c1h
second  .equ 91h
reset   clr count
        ldi x,90h
        ld a,port
        ld (x),a
        inc x
        ld (x),a
        reti
main    ld a,count
        add a,second
        ld count,a
        jp main`);
  });
});

describe('wrong-bank', () => {
  it('finds one path that leaves another bank selected', () => {
    const { messages, related } = expectWarnings(
      `
mine    .def 0
theirs  .def 1
reset   ldi drbr,8
        clr mine
        reti
main    ldi drbr,8
        jrs 4,drb,same
        ldi drbr,10h
        ldi theirs,1
same    ld a,mine
;       ^ wrong-bank
        ld dra,a
        jp main`,
      'st6228',
    );
    expect(messages[0]).toMatch(/mine is used here with DRBR at 10h, but elsewhere with 08h/);
    expect(related).toEqual(['clr mine: mine is used here, with DRBR at 08h']);
  });

  it('finds a bank that is never selected', () => {
    expectWarnings(
      `
mine    .def 0
reset   ldi mine,1
;       ^ wrong-bank
        reti
main    jp main`,
      'st6228',
    );
  });

  it('follows a pointer into a routine', () => {
    expectWarnings(
      `
        .dp_on
        .page_d 1
first   .def 0
        .page_d 2
second  .def 0
reset   clr a
        ldi drbr,8
        ld first,a
        ldi drbr,10h
        ld second,a
        ldi x,first
        call put
        reti
main    jp main
put     ld (x),a
;       ^ wrong-bank
        ret`,
      'st6228',
    );
  });

  it('accepts a loop that clears each bank', () => {
    expectWarnings(
      `
first   .def 0
reset   ldi drbr,8
        call wipe
        ldi drbr,10h
        call wipe
        reti
main    jp main
wipe    ldi x,first
        clr a
turn    ld (x),a
        inc x
        jrr 6,x,turn
        ret`,
      'st6228',
    );
  });
});
