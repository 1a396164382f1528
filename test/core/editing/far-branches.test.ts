import { expect, it } from 'vitest';
import { assemble } from '../../../core/assembler/assemble';
import { rewriteAllFarBranches } from '../../../core/editing/far-branches';
import { applyEdits } from '../../../core/editing/text-edit';
import { boot, build, errors, lines, memoryReader } from '../../support/programs';

function rewrite(source) {
  return rewriteAllFarBranches({
    assembly: build(source),
    reader: memoryReader({ 'main.asm': lines(source) }),
    assembleWith: (reader) => assemble('main.asm', reader),
  });
}

function fixAll(source) {
  const edits = rewrite(source)?.edits;
  return edits && applyEdits(lines(source), edits);
}

it.each(['jrz ', 'jrnz ', 'jrc ', 'jrnc ', 'jrr 0,v,', 'jrs 0,v,'])(
  '%s behaves as it would if it reached',
  (branch) => {
    for (const value of [0, 1, 2]) {
      const program = (gap) =>
        `\tldi v,${value} / ld a,v / cpi a,1 / ${branch}far / ldi w,1 / jp end / .block ${gap}\nfar ldi w,2\nend jp $`;
      const outcome = (source) => {
        const { peek, cpu } = boot(source).runTo('end');
        return [peek('w'), cpu.z, cpu.c];
      };
      expect(outcome(fixAll(program(200)))).toEqual(outcome(program(0)));
    }
  },
);

it('keeps the label, the comment, the case and the line end', () => {
  expect(fixAll('here:\tJRS\t7,A,far ; why\r\n\t.block 200\r\nfar')).toBe(
    'here:\tJRR\t7,A,$+5 ; why\r\n     \tJP\tfar\r\n\t.block 200\r\nfar',
  );
});

it('settles branches that the rewriting pushes out of reach', () => {
  const source = '\tjrc first / jrnc second / jrz far / .block 12\nfirst nop\nsecond .block 40\nfar nop';
  expect(errors(build(source))).toHaveLength(1);
  expect([errors(build(fixAll(source))), fixAll(source).match(/jp \w+/g)]).toEqual([
    [],
    ['jp first', 'jp second', 'jp far'],
  ]);
});

it('mends counted targets that span the rewritten branch', () => {
  expect(fixAll('top jrc $+2 / jrz $+40 / jrnc $-2 / jp top+2 / jrc $+1')).toBe(
    lines('top jrc $+4 / jrnz $+3 / jp $+41 / jrnc $-4 / jp top+2+2 / jrc $+1'),
  );
});

it('rewrites a branch in a macro once, for all its calls', () => {
  const fixed = fixAll('\t.macro m to / jrz to / .endm\nnear m far / m near / .block 40\nfar nop');
  expect([fixed.match(/jp \w+/g), errors(build(fixed))]).toEqual([['jp to'], []]);
});

it('offers nothing where the macro supplies the branch', () =>
  expect(fixAll('\t.macro m op / op far / .endm / m jrz / .block 40\nfar nop')).toBeUndefined());

it('offers nothing where a constant counts across the branch', () =>
  expect(fixAll('skip .equ $+3 / jrz skip / jrnz far / nop / inc x / .block 40\nfar nop')).toBeUndefined());

const FAR = 'jrz far / .block 20\nfar nop';
const skipped = (code) => `.ifc df DEBUG / ${code} / .endc`;

it.each([
  [`\t${skipped('jrc $+2')} / ${FAR}`, 'skipped jump at main.asm:2'],
  [`\t${skipped('jrc $+2 / .else / .block 9')} / ${FAR}`, 'skipped jump at main.asm:2'],
  [`\tjrz far / ${skipped('jrc $-1')} / .block 20\nfar nop`, 'skipped jump at main.asm:3'],
  [`top ${FAR} / ${skipped('jp top+1')}`, 'skipped jump at main.asm:5'],
  [`\t${skipped('jrc $+N')} / nop / ${FAR}`, 'skipped jump at main.asm:2'],
  // 22 bytes come before the data, and the window ends at 64.
  [`\t${FAR} / .block 37 / .byte 1,2,3,4`, 'data at main.asm:5'],
  [`\t${FAR} / .block 38 / .byte 1,2 / .byte 3,4`, 'data at main.asm:5'],
  [`\t${FAR} / .block 37 / .byte 1 / .block 2 / .byte 4`, 'data at main.asm:5'],
  [`\t.macro skip / jrc $+2 / .endm / ${skipped('skip')} / ${FAR}`, 'skipped jump at main.asm:5'],
  [`\t${FAR} / .org 23 / nop`, 'no longer fits'],
])('names what must be checked in %j', (source, hazard) => expect(rewrite(source).hazard).toContain(hazard));

it.each([
  `\t${skipped('jrc $+1')} / ${FAR}`,
  `\t${skipped('jrc $+2 / nop')} / ${FAR}`,
  `\t${skipped('jrc far')} / ${FAR}`,
  `\tjrz far / nop / ${skipped('jrc $-1')} / .block 20\nfar nop`,
  `\t${FAR} / .block 36 / .byte 1,2,3,4`,
  `\t${FAR} / .block 64-$%64 / .block 60 / .byte 1,2,3,4`,
])('finds nothing to check in %j', (source) => expect(rewrite(source).hazard).toBeUndefined());
