import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LineCache } from '../../../core/assembler/parse/line-cache';
import { build, fixture } from '../../support/programs';

const START = fixture('sums.asm').toString().split('\n').slice(0, 40);
const line = fc.constantFrom('', '\tnop', 'call crc8', '\t.macro crc8', '\t.endm', 'l\tjp l', '\tld 1,2', 'crc8 1');
const edit = fc.tuple(fc.noBias(fc.nat(40)), fc.nat(3), fc.array(line, { maxLength: 3 }));

it('gives what a fresh assembly gives, after any edits', () => {
  const outcome = ({ statements, diagnostics }) =>
    JSON.stringify([statements.map(({ syntax, bytes, line }) => [syntax, bytes, line]), diagnostics]);
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 6 }), (edits) => {
      const [cache, lines] = [new LineCache(), [...START]];
      for (const [at, removed, inserted] of edits) {
        lines.splice(at, removed, ...inserted);
        const source = Buffer.from(lines.join('\n'));
        expect(outcome(build(source, { cache }))).toBe(outcome(build(source)));
      }
    }),
  );
});
