import { readFileSync } from 'node:fs';

const MODES = 17;
const MODES_OF_A_PAGE = 12;
/** The window reaches only the first 16K, so later modes use the tables of earlier ones. */
const MODES_WITH_TABLES = 7 * MODES_OF_A_PAGE;

/** A mode of a menu: it counts, does sums, looks a table up, shifts bits out, waits, and prints a text on the clock's LCD. */
function mode(index) {
  const [count, total] = [`count${index % MODES}`, `total${index % 12}`];
  const [steps, title] = [`steps${index % MODES_WITH_TABLES}`, `title${index % MODES_WITH_TABLES}`];
  return `
; Mode ${index}.
mode${index}\tld a,menu
\tcpi a,${index}
\tjrz run${index}
\tret
run${index}\tinc ${count}
\tld a,${count}
\tcpi a,${10 + (index % 40)}
\tjrc low${index}
\tclr ${count}
\tinc menu
low${index}\tcall scale${index}
\tcall send${index}
\tldi a,80h
\tcall lcdcmd
\tldi win,${title}.w
\tldi drwr,${title}.w
\tldi x,${title}.d
\tcall lcdstr
\tld a,${total}
\tcall split
\tld w,a
\tld a,v
\taddi a,'0'
\tcall lcddata
\tld a,w
\taddi a,'0'
\tcall lcddata
\tldi a,${2 + (index % MODES)}
\tjp msec

; Multiplies the temperature by the count, and adds an offset from the table.
scale${index}\tld a,${count}
\tld v,a
\tclr w
\tldi y,8
mul${index}\tld a,w
\tsla a
\tld w,a
\tld a,v
\tsla a
\tld v,a
\tjrnc zero${index}
\tld a,w
\tadd a,temp
\tld w,a
zero${index}\tdec y
\tjrz done${index}
\tjp mul${index}
done${index}\tldi win,${steps}.w
\tldi drwr,${steps}.w
\tld a,${count}
\tandi a,7
\taddi a,${steps}.d
\tld x,a
\tld a,(x)
\tadd a,w
\tjrnc fits${index}
\tldi a,0ffh
fits${index}\tld ${total},a
\tret

; Shifts the total out on PC6, with a delay after each bit.
send${index}\tld a,${total}
\tld v,a
\tldi w,8
bit${index}\tres RS,pc_
\tjrr 7,v,out${index}
\tset RS,pc_
out${index}\tld a,pc_
\tld drc,a
\tldi y,${20 + (index % 40)}
hold${index}\tdec y
\tjrnz hold${index}
\tld a,v
\tsla a
\tld v,a
\tdec w
\tjrz sent${index}
\tjp bit${index}
sent${index}\tldi wdgr,0ffh
\tret
${index < MODES_WITH_TABLES ? tables(index) : ''}`;
}

function tables(index) {
  return `
\t.ifc gt $%64-40
\t.block 64-$%64
\t.endc
steps${index}\t.byte ${[0, 1, 2, 3, 4, 5, 6, 7].map((step) => step * ((index % 30) + 3)).join(',')}
title${index}\t.asciz "MODE ${index} LEVEL "
`;
}

const upTo = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);
const callsOf = (modes) => modes.map((index) => `\tcall mode${index}\n`).join('');

const VARIABLES = [
  'menu    .def 9bh',
  ...upTo(MODES).map((index) => `count${index}\t.def ${0xa0 + index}`),
  ...upTo(12).map((index) => `total${index}\t.def ${0xb1 + index}`),
];

function clockWithMenu(calls, modes) {
  return readFileSync('test/fixtures/firmware/clock.asm', 'utf8')
    .replace('found   .def 9ah', `${VARIABLES.join('\n')}\n$&`)
    .replace('        call showtemp\n', `$&${calls}\tld a,menu\n\tcpi a,${modes}\n\tjrc again\n\tclr menu\nagain`);
}

/** The clock, with so many modes added that it fills the ST6225. Its timer's handler runs throughout. */
export function fullProgram() {
  return clockWithMenu(callsOf(upTo(MODES)), MODES)
    .replace('        .org 0e00h', `${upTo(MODES).map(mode).join('')}\n        .org 0f00h`)
    .replace('        .org 0e40h', '        .org 0f40h');
}

/** The clock in the static page, and so many pages of 2K full of modes. Nine fill the 20K of the largest core. */
export function pagedProgram(pageCount) {
  const pages = upTo(pageCount).map((index) => ({
    section: index === 0 ? 0 : index + 1,
    modes: upTo(MODES_OF_A_PAGE, index * MODES_OF_A_PAGE),
  }));
  const calls = pages.map(({ section, modes }) => `\tldi prpr,${section}\n${callsOf(modes)}`).join('');
  const code = pages.map(({ section, modes }) => `\t.section ${section}\n${modes.map(mode).join('')}`).join('');
  return clockWithMenu(calls, pageCount * MODES_OF_A_PAGE)
    .replace('.vers "st6225"', '.vers "st6"\n\t.pp_on')
    .replace('.org 080h', '.section 1')
    .replace(/ +\.org 0e[04]0h/g, '\t.block 64-$%64')
    .replace('        .org 0ff0h', `${code}\t.section 32`)
    .replace('.org 0ffch', '.block 4');
}
