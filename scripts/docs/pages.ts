import { readFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { DIRECTIVES } from '../../core/assembler/parse/directive-table';
import { markdownTable } from '../../core/reference/markdown';
import { ROOT } from '../project';
import { devicesTable, registersTable, vectorsTable } from './devices';
import { instructionsPage } from './instructions';

function directivesTable(): string {
  return markdownTable(
    ['Directive', 'Meaning'],
    Object.values(DIRECTIVES).map(({ syntax, description }) => [`\`${syntax.replace('|', '\\|')}\``, description]),
  );
}

const SECTIONS: Readonly<Record<string, () => string>> = {
  instructions: instructionsPage,
  directives: directivesTable,
  devices: devicesTable,
  vectors: vectorsTable,
  registers: registersTable,
};

/** The pages that hold text made from the tables in core, between `<!-- generated: NAME -->` and `<!-- end -->`. */
export const GENERATED_PAGES = ['instructions', 'language', 'devices'].map((name) =>
  path.join(ROOT, 'docs', `${name}.md`),
);

export async function regenerate(page: string): Promise<string> {
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}\n\n${SECTIONS[name]()}\n\n${end}`,
  );
  return format(text, { ...(await resolveConfig(page)), filepath: page });
}
