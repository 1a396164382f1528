import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fullProgram } from './full-program';
import { figure, inTurns, timed } from './measure';
import { CLI, workFile } from './workloads';

const ROUNDS = 7;

function st6(...args) {
  const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`st6 ${args.join(' ')} failed: ${stderr}`);
}

/** A screen of a menu: it prints its text, looks up a table, and waits. */
const screen = (name, index) => `${name}\tldi wdgr,0ffh
\tldi win,${name}_t.w
\tldi drwr,${name}_t.w
\tldi x,${name}_t.d
\tcall lcdstr
\tld a,mins
\tandi a,7
\tldi win,${name}_s.w
\tldi drwr,${name}_s.w
\taddi a,${name}_s.d
\tld x,a
\tld a,(x)
\tcall lcddata
\tld a,temp
\tcpi a,${index}
\tjrc ${name}_e
\tldi a,2
\tcall msec
${name}_e\tret
\t.window fit
${name}_t\t.asciz "SCREEN ${index}"
\t.windowend
\t.window fit
${name}_s\t.byte ${[1, 2, 3, 4, 5, 6, 7, 8].map((step) => step + index)}
\t.windowend
`;

/** The program that fills the ST6225, and two more pages that are full of screens. */
function pagedProgram() {
  const page = (number) => {
    const names = Array.from({ length: 30 }, (_, index) => `screen${number}_${index}`);
    return `\t.org ${number * 0x800}\npage${number}\n${names.map((name) => `\tcall ${name}\n`).join('')}\tjp after${number}\n${names.map(screen).join('')}`;
  };
  // The pages cannot see page 0, so the routines that they call go through the static page.
  const far = (name) => `far_${name}\tldi prpr,0\n\tcall ${name}\n\tjp back\n`;
  const gates = `\t.org 0f60h
screens\tldi shown,page2.p\n\tldi prpr,page2.p\n\tjp page2
after2\tldi shown,page3.p\n\tldi prpr,page3.p\n\tjp page3
after3\tldi prpr,0\n\tjp shows
back\tld a,shown\n\tld prpr,a\n\tret
${['lcdstr', 'lcddata', 'msec'].map(far).join('')}`;
  // The handler moves to the static page, and to this part's vector for the timer.
  const [handler] = /^timer [^]*^unused .*\n/m.exec(fullProgram());
  return fullProgram()
    .replace(handler, '')
    .replace('        .org 0f00h', `${handler}$&`)
    .replace(/jp unused( +; ADC\s+)jp timer/, 'jp timer$1jp unused')
    .replace('st6225', 'st6230')
    .replace('found   .def 9ah', 'shown   .def 0bfh\n$&')
    .replace('        call showtemp\n', '$&\tjp screens\nshows\n')
    .concat(
      gates,
      [2, 3]
        .map(page)
        .join('')
        .replace(/call (lcdstr|lcddata|msec)/g, 'call far_$1'),
    );
}

const PROGRAMS = [
  ['a full 8K image', pagedProgram(), 'st6230'],
  ['the drinks machine', readFileSync('test/fixtures/firmware/vending.asm', 'utf8'), 'st6228'],
  ['a full 4K image', fullProgram(), 'st6225'],
  ['the clock', readFileSync('test/fixtures/firmware/clock.asm', 'utf8'), 'st6225'],
];

async function main() {
  for (const [title, source, device] of PROGRAMS) {
    const [dump, listing] = [workFile('dump.bin', ''), workFile('listing.asm', '')];
    st6('build', workFile('dumped.asm', source), '--fill', '0ffh', '--bin', dump);
    const [disasm, check] = await inTurns(
      ROUNDS,
      () => timed(() => st6('disasm', dump, '--device', device, '-o', listing)),
      () => timed(() => st6('check', listing)),
    );
    figure(`${title}: st6 disasm`, disasm, 'ms');
    figure(`${title}: against st6 check on the listing`, disasm / check, 'x', { most: 2 });
  }
}

void main();
