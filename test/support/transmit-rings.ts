import { firmwareText } from './firmware';

// Transmit rings as different people write them, each under a program that sends faster than the line can.

const TIMER = {
  setUp: 'ldi tcr,40 / ldi tscr,6ch',
  serve: 'jrr TMZ,tscr,uart / ldi tcr,40 / res TMZ,tscr / set 5,flags',
};

function program({ put, handler, routines = '', control = '37h', setUp = 'nop', serve = 'nop' }) {
  return `	.vers "st6228"
flags	.def 84h
head	.def 85h
tail	.def 86h
count	.def 87h
char	.def 88h
sav_a	.def 89h
sav_x	.def 8ah
left	.def 8bh
pause	.def 8ch
ring	.def 0a0h
BUSY	.equ 0
	.org 800h
reset	ldi wdr,0feh / ldi x,84h / clr a
wipe	ld (x),a / inc x / jrr 6,x,wipe
	ldi drd,20h / ldi ddrd,20h / ldi ord,20h
	ldi uartcr,${control} / ${setUp} / ldi ior,10h / reti
main	ldi left,20
burst	ld a,left / call put / dec left / jrnz burst
	ld a,pause / addi a,37 / ld pause,a / ld v,a
rest	ldi wdr,0feh / ldi w,9
rest1	dec w / jrnz rest1 / dec v / jrnz rest
	jp main
put	ld char,a
${put}
${routines}
serve	ld sav_a,a / ld a,x / ld sav_x,a / ${serve}
${handler}
done	ld a,sav_x / ld x,a / ld a,sav_a / reti
	.org 0ff0h
	jp serve / reti / nop / reti / nop / reti / nop
	.org 0ffch
	reti / nop / jp reset`.replaceAll(' / ', '\n\t');
}

const WAIT_FOR_ROOM = 'full	ldi wdr,0feh / ld a,head / inc a / andi a,7 / cp a,tail / jrz full';
const STORE = '	ld w,a / ld a,head / addi a,ring / ld x,a / ld a,char / ld (x),a / ld a,w / ld head,a';
const TAKE = 'ld a,tail / addi a,ring / ld x,a / ld a,tail / inc a / andi a,7 / ld tail,a / ld a,(x) / ld uartdr,a';
const RECEIVE = 'uart	jrr RXRDY,uartcr,sent / ld a,uartdr / res RXRDY,uartcr';

const HEAD_AND_TAIL = {
  put: `${WAIT_FOR_ROOM}
${STORE}
	ldi ior,0 / jrs BUSY,flags,queued / ld a,tail / cp a,head / jrz queued / call start
queued	ldi ior,10h / ret`,
  routines: `start	set BUSY,flags / ${TAKE} / ret`,
  handler: `${RECEIVE}
sent	jrr TXMT,uartcr,done / res TXMT,uartcr / res BUSY,flags / ld a,tail / cp a,head / jrz none / call start
none	nop`,
};

export const TRANSMIT_RINGS = {
  'head and tail': program(HEAD_AND_TAIL),
  'a vector shared with the timer': program({ ...HEAD_AND_TAIL, ...TIMER }),
  // TXMT stays set while nothing is sent, so the enable starts the handler. One byte at reset sets it.
  'a toggled enable and no busy flag': program({
    control: '27h',
    setUp: 'ldi uartdr,0',
    put: `${WAIT_FOR_ROOM}\n${STORE} / set TXIEN,uartcr / ret`,
    handler: `${RECEIVE}
sent	jrr TXMT,uartcr,done / ld a,tail / cp a,head / jrnz more / res TXIEN,uartcr / jp done
more	${TAKE}`,
  }),
  'a count that includes the byte under way': program({
    put: `full	ldi wdr,0feh / ld a,count / cpi a,6 / jrnc full
	ldi ior,0 / inc count / ld a,count / cpi a,1 / jrnz queued / ld a,char / ld uartdr,a
queued	ldi ior,10h / ret`,
    handler: `uart	jrr RXRDY,uartcr,sent / ldi uartcr,37h / jp done
sent	ldi uartcr,37h / dec count / jrz last / ldi uartdr,'.'
last	nop`,
  }),
  'a busy flag alone': program({
    put: 'full	ldi wdr,0feh / jrs BUSY,flags,full / set BUSY,flags / ld a,char / ld uartdr,a / ret',
    handler: `${RECEIVE}\nsent	jrr TXMT,uartcr,done / res TXMT,uartcr / res BUSY,flags`,
  }),
  'a wait until all has been sent': program({
    ...HEAD_AND_TAIL,
    put: HEAD_AND_TAIL.put.replace(
      /ret$/,
      'ld a,left / cpi a,1 / jrz drain / ret\ndrain	ldi wdr,0feh / jrs BUSY,flags,drain / ret',
    ),
  }),
  'monitor.asm, with more to say': firmwareText('monitor.asm').replace(/^ +print hello\n/m, '$&$&$&'),
};

/** A start bit every `gap` microseconds, so that a byte of FFh comes whenever the UART listens. */
export const startBits = (from, gap, until) =>
  Array.from({ length: Math.floor((until - from) / gap) }, (_, index) => from + index * gap).flatMap((at) => [
    { at: `${at}us`, pin: 'PD4', level: 0 },
    { at: `${at + 100}us`, pin: 'PD4', level: 1 },
  ]);
