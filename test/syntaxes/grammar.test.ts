import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { DIRECTIVES } from '../../core/assembler/parse/directive-table';
import { formSyntax } from '../../core/isa/form';
import { FORMS } from '../../core/isa/table';
import { build, errors, ROOT } from '../support/programs';
import { scratch } from '../support/scratch';

function grammarFaults(text) {
  const { folder } = scratch({ 'case.asm': text });
  const tool = path.join(ROOT, 'node_modules/vscode-tmgrammar-test/dist/unit.js');
  const { status, stdout } = spawnSync(
    process.execPath,
    [tool, '--config', path.join(ROOT, 'package.json'), 'case.asm'],
    { cwd: folder, encoding: 'utf8' },
  );
  return status === 0 ? '' : stdout || 'The tool failed.';
}

const HEADER = '; SYNTAX TEST "source.st6"\n';
const marked = (word, rest, scope) => `  ${word}${rest}\n; ${'^'.repeat(word.length)} ${scope}\n`;

it('scopes the written cases', () => expect(grammarFaults(readFileSync(path.join(__dirname, 'grammar.asm')))).toBe(''));

it('knows every instruction and directive of the tables', () => {
  const instructions = FORMS.flatMap((form) => {
    const { mnemonic } = form;
    const operands = formSyntax(form).slice(mnemonic.length);
    const asLabel = `${mnemonic} ${formSyntax(form)}\n; <${'-'.repeat(mnemonic.length)} entity.name.function.label.st6\n`;
    return [
      ...[mnemonic, mnemonic.toUpperCase()].map((word) => marked(word, operands, 'keyword.other.mnemonic.st6')),
      asLabel,
    ];
  });
  const directives = Object.keys(DIRECTIVES).map((name) => marked(name, '', 'keyword.control.directive.st6'));
  expect(grammarFaults(HEADER + [...instructions, ...directives].join(''))).toBe('');
  expect(grammarFaults(HEADER + marked('mov', '', 'keyword.other.mnemonic.st6'))).not.toBe('');
});

it.each(Object.entries(JSON.parse(readFileSync(path.join(ROOT, 'syntaxes/snippets.json'), 'utf8'))))(
  'the snippet %s assembles',
  (_, { body }) => {
    const text = body
      .join('\n')
      .replace(/\$\{\d[:|]([^,}]*)[^}]*\}/g, '$1')
      .replace('$1', 'x')
      .replace('\\$', '$');
    const context = ['reset', 'table'].filter((name) => !new RegExp(`^${name}`, 'm').test(text)).join('\n');
    expect(errors(build(`${context}\n${text}`))).toEqual([]);
  },
);
