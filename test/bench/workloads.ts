import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const CLI = path.resolve('dist/cli.js');
export const THERMO = path.resolve('test/fixtures/programs/THERMO.ASM');

export function workFile(name, content) {
  const file = path.resolve('out/bench/work', name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

/** Arithmetic, branches and calls, with a timer that interrupts at each wrap. Lines 21 to 30 never run. */
export const ST6_LOOP = `\t.org 100h
start\tldi tscr,7bh
\tldi ior,10h
\tclr a
\tldi v,3
\treti
outer\tldi x,100
inner\tadd a,v
\tsubi a,7
\tjrnc skip
\tinc v
skip\tcall mix
\tdec x
\tjrnz inner
\tjp outer
mix\tandi a,7fh
\tld w,a
\tret
tick\tres 7,tscr
\treti
${'\tinc y\n'.repeat(10)}\t.org 0ff2h
\tjp tick
\t.org 0ffeh
\tjp start
`;

/** The same loop for the AVR. The timer's overflow vector is at word 20h. */
export const AVR_LOOP = `rjmp start
${'nop\n'.repeat(31)}reti
start: ldi r16, 4
out 0x25, r16
ldi r16, 1
sts 0x6e, r16
sei
ldi r17, 3
outer: ldi r18, 100
inner: add r16, r17
subi r16, 7
brcc skip
inc r17
skip: rcall mix
dec r18
brne inner
rjmp outer
mix: andi r16, 0x7f
mov r19, r16
ret
`;

const repeat = (count, block) => Array.from({ length: count }, (_, index) => block(index)).join('');
const LINES_PER_ROUTINE = 20;

/** Routines of 20 lines and 19 bytes, each called, spread over as many ROM pages as they need. */
export function st6Source(lines) {
  const routines = lines / LINES_PER_ROUTINE;
  const perPage = 100;
  const pageOf = (index) => [1, 0, 2, 3, 4, 5, 6, 7, 8, 9][Math.floor(index / perPage)];
  const routine = (index) => {
    const [first, last] = [index % perPage === 0, index % perPage === perPage - 1];
    return `${first ? `\t.section ${pageOf(index)}` : ''}
; Routine ${index} adds up a table.
; It keeps its sum in RAM.
SIZE${index}\t.equ ${index % 50}+1
sum${index}\t.def ${0x84 + (index % 50)}

entry${index}\tldi a,SIZE${index}\t; the count
\tld y,a
loop${index}\tld a,(x)
\tadd a,sum${index}
\tjrnc keep${index}
\tinc v\t\t; carry
keep${index}\tld sum${index},a
\tinc x
\tdec y
\tjrnz loop${index}
\tcall leaf
\tjrz done${index}
\t${last ? 'nop' : `jp entry${index + 1}`}
done${index}\tret
`;
  };
  const calls = repeat(
    routines / perPage,
    (page) => `\tldi prpr,entry${page * perPage}.p\n\tcall entry${page * perPage}\n`,
  );
  return `${repeat(routines, routine)}\t.section 1\nleaf\tret\nstart\treti\nmain\tnop\n${calls}\tjp main\n\t.section 32\n\t.org 0eh\n\tjp start\n`;
}

/** The same routines for the 68000. */
export function m68kSource(lines) {
  const routine = (index) => `
; Routine ${index} adds up a table.
; It keeps its sum in RAM.
SIZE${index}\tequ ${index % 50}+1
sum${index}\tequ ${0x84 + (index % 50)}

entry${index}\tmoveq #SIZE${index},d0\t; the count
\tmove.w d0,d1
loop${index}\tmove.b (a0),d0
\tadd.b sum${index},d0
\tbcc keep${index}
\taddq #1,d2\t\t; carry
keep${index}\tmove.b d0,sum${index}
\taddq #1,a0
\tsubq #1,d1
\tbne loop${index}
\tbsr leaf
\tbeq done${index}
\tjmp entry${index}
done${index}\trts
`;
  return `${repeat(lines / LINES_PER_ROUTINE, routine)}leaf\trts\n`;
}
