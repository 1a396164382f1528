import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { Analysis, checkProgram } from '../../../core/analysis';
import { assemble } from '../../../core/assembler/assemble';
import { analysisFixes } from '../../../core/editing/analysis-fixes';
import { applyEdits } from '../../../core/editing/text-edit';
import { completed } from '../../support/marked';
import { analyse, boot, memoryReader, ROOT } from '../../support/programs';

function fixes(text, code) {
  const reader = memoryReader({ 'main.asm': text });
  const program = {
    assembly: assemble('main.asm', reader),
    reader,
    assembleWith: (edited) => assemble('main.asm', edited),
  };
  const analysis = new Analysis(program.assembly);
  const diagnostic = checkProgram(analysis).find((candidate) => candidate.code === code);
  return analysisFixes(program, analysis, diagnostic).map(({ title, edits, hazard }) => ({
    title,
    hazard,
    text: applyEdits(text, edits),
  }));
}

const CLOCK = readFileSync(path.join(ROOT, 'test/fixtures/firmware/clock.asm'), 'utf8');

/** What the clock shows after two seconds. */
function shown(text) {
  const run = boot(Buffer.from(text)).runFor(2.1);
  return [run.kinds(), ...['secs', 'mins', 'hours'].map(run.peek), ...[0x90, 0x91].map(run.peek)];
}

it.each([
  ['        ld a,save_a\nunused', 'unused', 'handler-clobber', 'Restore A before reti'],
  ['        ld a,save_x\n        ld x,a\n', '', 'handler-clobber', 'Save X in the handler'],
  [
    'timer   ldi tcr,166\n        ldi tscr,01101011b',
    'timer   ldi tcr,166',
    'flag-not-cleared',
    'Clear TMZ at the start of the handler',
  ],
  ['.org 0e00h', '.org 0dfch', 'window-crossing', 'Move segs to the next window'],
])('with %j as %j, the clock is mended', (find, put, code, title) => {
  const broken = CLOCK.replace(find, put);
  const [fix, other] = fixes(broken, code);
  expect([fix.title, fix.hazard, other]).toEqual([title, undefined, undefined]);
  expect(analyse(Buffer.from(fix.text)).warnings).toEqual([]);
  expect(shown(fix.text)).toEqual([[], 2, 0, 12, 1, 2]);
});

const ticking = (handler) =>
  completed(`
COUNT   .DEF 84H
RESET   LDI TSCR,7BH
        LDI IOR,10H
        RETI
MAIN    LD A,DRB
        LD COUNT,A
        JP MAIN
${handler}
        .ORG 0FF2H
        JP TICK
        .ORG 0FFEH
        JP RESET`).replaceAll('\n', '\r\n');

it('saves A in a free byte, before each RETI, in the style of the file', () => {
  const [{ title, text }] = fixes(
    ticking(`TICK    RES 7,TSCR ; acknowledge
        LD A,DRC
        JRZ OUT
        LD DRA,A
        RETI
OUT     RETI`),
    'handler-clobber',
  );
  expect(title).toBe('Save A in the handler');
  expect(text).toBe(
    ticking(`TICK    LD SAVE_A,A
        RES 7,TSCR ; acknowledge
        LD A,DRC
        JRZ OUT
        LD DRA,A
        LD A,SAVE_A
        RETI
OUT     LD A,SAVE_A
        RETI`).replace('COUNT ', 'SAVE_A  .DEF 0BFH\r\nCOUNT '),
  );
});

it.each([
  ['starts with a loop', 'TICK    LD A,DRC\n        JRZ TICK\n        RES 7,TSCR\n        RETI'],
  [
    'jumps to a RETI that another vector uses',
    'TICK    RES 7,TSCR\n        LD A,DRC\n        JRZ OUT\n        NOP\nOUT     RETI\n        .ORG 0FF0H\n        JP OUT',
  ],
  [
    'has a branch that would no longer reach',
    `TICK    RES 7,TSCR\n        LD A,DRC\n        JRZ OUT\n${'        NOP\n'.repeat(13)}        RETI\nOUT     RETI`,
  ],
])('offers nothing for a handler that %s', (_, handler) =>
  expect(fixes(ticking(handler), 'handler-clobber')).toEqual([]),
);
