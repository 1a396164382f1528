import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Analysis, checkProgram } from '../../../core/analysis';
import { buildReport } from '../../../core/output/report';
import { DIRECTIVES } from '../../../core/assembler/parse/directive-table';
import { MNEMONICS } from '../../../core/isa/form';
import { isRegisterName } from '../../../core/isa/registers';
import { formatListing } from '../../../core/output/listing';
import { LIMITS } from '../../../core/text/limits';
import { HOSTILE_SOURCES } from '../../support/hostile-sources';
import { build, bytesOf, errors, fixture } from '../../support/programs';

function survives(source) {
  const assembly = build(Buffer.from(source), { files: { 'inc.asm': 'k .equ 1' } });
  const analysis = new Analysis(assembly);
  buildReport(analysis, String);
  formatListing(assembly);
  for (const { span } of checkProgram(analysis)) expect(span.start >= 0 && span.end >= span.start).toBe(true);
  // The evaluator and the search for references each decide what is used.
  const referenced = new Set(assembly.listReferences().map(({ symbol }) => symbol));
  const own = assembly.symbols.filter(({ name }) => !isRegisterName(name.toLowerCase()));
  expect(own.filter((symbol) => symbol.isUsed !== referenced.has(symbol)).map(({ name }) => name)).toEqual([]);
  // The worst outcome would be a build that succeeds with bytes missing.
  const incomplete = assembly.statements.filter(
    ({ kind, size, bytes }) => kind === 'broken' || (kind !== 'reserve' && bytes.length !== size),
  );
  if (incomplete.length > 0) expect(errors(assembly)).not.toEqual([]);
}

const word = fc.constantFrom(
  ...MNEMONICS,
  ...Object.keys(DIRECTIVES),
  'm',
  'm',
  'p',
  'k',
  'k.w',
  'l',
  'a',
  'x',
  '(x)',
  'eq',
  'df',
  '"inc.asm"',
  '"main.asm"',
  '0',
  '1',
  '0ffh',
  '4000',
  "'A'",
  '; @test',
  '; @assert',
  '; @allow',
  'constructor',
  '__proto__',
);
const sign = fc.constantFrom(...' \t\t\t,,\n\n:()+-*/%<>&|^~#?\\\'"$.;[]=!é');

describe('seeded fuzzing', () => {
  it('survives any bytes', () => fc.assert(fc.property(fc.uint8Array({ maxLength: 300 }), survives), { numRuns: 300 }));

  it('survives a soup of tokens', () => {
    fc.assert(
      fc.property(fc.array(fc.oneof(word, sign), { maxLength: 60, size: 'max' }), (parts) => survives(parts.join(''))),
      { numRuns: 1500 },
    );
  });

  it('survives lines that look like statements', () => {
    const operand = fc
      .array(fc.oneof({ arbitrary: word, weight: 3 }, { arbitrary: sign, weight: 1 }), { maxLength: 3 })
      .map((parts) => parts.join(' '));
    const line = fc
      .tuple(fc.constantFrom('', '', 'l', 'm', 'k', 'p'), word, fc.array(operand, { maxLength: 3 }))
      .map(([label, operation, operands]) => `${label}\t${operation} ${operands.join(',')}`);
    fc.assert(
      fc.property(fc.array(line, { maxLength: 12 }), (parts) =>
        survives(`\t.macro m p,?l\n${parts.slice(0, 3).join('\n')}\n\t.endm\n${parts.slice(3).join('\n')}\n\tm 1`),
      ),
      { numRuns: 1500 },
    );
  });

  it('survives real programs with pieces cut out', () => {
    const cut = (text, [from, length]) => text.slice(0, from) + text.slice(from + length);
    const cuts = fc.array(fc.tuple(fc.nat(2100), fc.nat(40)), { maxLength: 4 });
    fc.assert(
      fc.property(fc.constantFrom('sums.asm', 'THERMO.ASM'), cuts, (name, places) =>
        survives(places.reduce(cut, fixture(name).toString())),
      ),
      { numRuns: 400 },
    );
  });
});

describe('limits', () => {
  it.each(Object.entries(HOSTILE_SOURCES))('%s gives `limit`', (_, makeFiles) => {
    const { 'main.asm': source, ...files } = makeFiles();
    expect(errors(build(Buffer.from(source), { files }))[0].code).toBe('limit');
  });

  it('allows what is just inside them', () => {
    const nested = `${'('.repeat(LIMITS.expressionNesting)}1${')'.repeat(LIMITS.expressionNesting)}`;
    expect(bytesOf(`\t.byte ${nested} ;${'.'.repeat(LIMITS.lineLength - 200)}`)).toBe('01');
    expect(bytesOf(`n .set 0\n${'n .set n+1\n'.repeat(20_000)}\t.word n`)).toBe('20 4E');
  });

  it('caps the diagnostics, and says so', () => {
    const { diagnostics } = build('\tjp nowhere\n'.repeat(2000));
    expect([diagnostics.length, diagnostics.at(-1).code]).toEqual([LIMITS.diagnosticsPerSeverity + 1, 'limit']);
  });
});
