import { readInteger } from '../assembler/options';
import { lexLine } from '../assembler/parse/lexer';
import { hexWithoutZero } from '../assembler/symbols/unknown-names';
import { MAX_ROM_SIZE } from '../isa/memory-map';
import { InputError } from '../text/input-error';
import { nearestNames } from '../text/nearest';
import type { Program } from './program';

/** The physical address that a label or a number stands for. */
export function resolveCodeAddress({ source }: Program, text: string): number {
  const name = text.trim();
  const symbol = source?.assembly.lookup(name);
  if (symbol?.address !== undefined) return symbol.address;
  const { tokens } = lexLine(name);
  if (/^\d/.test(name) || (tokens.length === 1 && hexWithoutZero(tokens[0]) !== undefined))
    return readInteger(name, 0, MAX_ROM_SIZE - 1);
  if (!source) throw new InputError(`A program without source has no label '${name}'. Give an address, such as 0880h.`);
  const [near] = nearestNames(
    name,
    source.assembly.symbols.filter(({ kind }) => kind === 'label').map((label) => label.name),
  );
  throw new InputError(`There is no label '${name}'.${near ? ` Did you mean '${near}'?` : ''}`);
}
