import { readFileSync } from 'node:fs';

const MODES = 17;

/** A mode of a menu: it counts, does sums, looks a table up, shifts bits out, waits, and prints a text on the clock's LCD. */
function mode(index) {
  const [count, total] = [`count${index}`, `total${index}`];
  return `
${count}\t.def ${0xa0 + index}
${total}\t.def ${0xb1 + (index % 12)}

; Mode ${index}.
mode${index}\tld a,menu
\tcpi a,${index}
\tjrz run${index}
\tret
run${index}\tinc ${count}
\tld a,${count}
\tcpi a,${10 + index}
\tjrc low${index}
\tclr ${count}
\tinc menu
low${index}\tcall scale${index}
\tcall send${index}
\tldi a,80h
\tcall lcdcmd
\tldi win,title${index}.w
\tldi drwr,title${index}.w
\tldi x,title${index}.d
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
\tldi a,${2 + index}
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
done${index}\tldi win,steps${index}.w
\tldi drwr,steps${index}.w
\tld a,${count}
\tandi a,7
\taddi a,steps${index}.d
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
\tldi y,${20 + index}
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

\t.ifc gt $%64-40
\t.block 64-$%64
\t.endc
steps${index}\t.byte ${[0, 1, 2, 3, 4, 5, 6, 7].map((step) => step * (index + 3)).join(',')}
title${index}\t.asciz "MODE ${index} LEVEL "
`;
}

/** The clock, with so many modes added that it fills the ST6225. Its timer's handler runs throughout. */
export function fullProgram() {
  const modes = Array.from({ length: MODES }, (_, index) => index);
  const calls = modes.map((index) => `\tcall mode${index}\n`).join('');
  return readFileSync('test/fixtures/firmware/clock.asm', 'utf8')
    .replace('found   .def 9ah', 'menu    .def 9bh\n$&')
    .replace('        call showtemp\n', `$&${calls}\tld a,menu\n\tcpi a,${MODES}\n\tjrc again\n\tclr menu\nagain`)
    .replace('        .org 0e00h', `${modes.map(mode).join('')}\n        .org 0f00h`)
    .replace('        .org 0e40h', '        .org 0f40h');
}
