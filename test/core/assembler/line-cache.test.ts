import fc from 'fast-check';
import { expect, it } from 'vitest';
import { lexLine } from '../../../core/assembler/parse/lexer';
import { LineCache } from '../../../core/assembler/parse/line-cache';
import { LIMITS } from '../../../core/text/limits';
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

it('follows edits that cut through lines and line ends', () => {
  const piece = fc.constantFrom('\r', '\n', '\r\n', ' ', 'a', 'nop', ';', '\tinc x\r\n'.repeat(9), 'b '.repeat(2100));
  const text = (maxLength) => fc.array(piece, { maxLength }).map((pieces) => pieces.join(''));
  const splice = fc.tuple(fc.noBias(fc.nat(10_000)), fc.nat(3), text(2));
  const outline = (lines) => lines.map(({ text, line, tokens }) => [text, line, tokens.at(-1)?.line, tokens.length]);
  fc.assert(
    fc.property(text(10), fc.array(splice, { maxLength: 8 }), (start, splices) => {
      const cache = new LineCache();
      let current = start;
      for (const [place, removed, inserted] of [[0, 0, ''], ...splices]) {
        const at = place % (current.length + 1);
        current = current.slice(0, at) + inserted + current.slice(at + removed);
        const expected = current.split(/\r\n|\r|\n/).map((typed, line) => lexLine(typed, 'f', line));
        expect(outline(cache.linesOf('f', current, ''))).toEqual(outline(expected));
      }
    }),
  );
});

it.each([
  ['a\rb\nc', 'a\r\nc', ['a', 'c']],
  ['a\r\nc', 'a\rb\nc', ['a', 'b', 'c']],
  ['a\rc', 'a\r\nc', ['a', 'c']],
  ['a\nc', 'a\r\nc', ['a', 'c']],
  ['a\r\nc', '', ['']],
])('takes %j to %j', (before, after, lines) => {
  const cache = new LineCache();
  cache.linesOf('f', before, '');
  expect(cache.linesOf('f', after, '').map(({ text }) => text)).toEqual(lines);
});

it('keeps the lines that an edit did not touch', () => {
  const cache = new LineCache();
  const before = cache.linesOf('f', 'one\ntwo\nthree\nfour', '');
  const after = cache.linesOf('f', 'one\ntwo\nth\nree\nfour', '');
  expect(after.map((lexed) => before.indexOf(lexed))).toEqual([0, 1, -1, -1, 3]);
});

it('counts tokens across edits, and goes on after text that passed a limit', () => {
  const cache = new LineCache();
  const full = `${'+'.repeat(100)}\n`.repeat(LIMITS.tokens / 100);
  expect(cache.linesOf('f', full, '')).toHaveLength(LIMITS.tokens / 100 + 1);
  expect(cache.linesOf('f', `a\n${full}`, '')).toBeUndefined();
  expect(cache.linesOf('f', '\n'.repeat(LIMITS.lines), '')).toBeUndefined();
  expect(cache.linesOf('f', `a${full.slice(1)}`, '').at(-1).line).toBe(LIMITS.tokens / 100);
});
