import { findDevice } from '../../devices/catalog';
import type { Device } from '../../devices/device';
import { LIMITS } from '../../text/limits';
import { fileName, type FileReader } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { Token } from '../parse/syntax';
import { onlyOperand, operandText } from './handler';

/** ST's register files: `6215_reg.asm`, `st626x.def`, `ST62X5.INC`. */
const STOCK_FILE = /^(?:st)?(6[0-3][tep]?[\dx]{0,2})[a-c]?(?:[_-]?regs?)?\.(?:asm|def|inc|ini|h)$/i;

/**
 * The device that a stock file is named after. For a series such as `626x`, it is the member with the most registers.
 */
function stockDevice(number: string): Device | undefined {
  return ['5', '8', '9', '0'].map((digit) => findDevice(number.replace(/x/gi, digit))).find((device) => device);
}

/**
 * Looks beside the including file, then beside the root file, then along the include paths, and last beside the real
 * files, if the first two are symbolic links.
 */
export function findInclude(
  reader: FileReader,
  name: string,
  includer: string,
  root: string,
  includePaths: readonly string[] = [],
): string | undefined {
  const beside = [includer, root].map((file) => reader.directoryOf(file));
  const besideTargets = [includer, root].map((file) => file.slice(0, -fileName(file).length - 1)).filter(Boolean);
  for (const directory of new Set([...beside, ...includePaths, ...besideTargets])) {
    const path = reader.find(name, directory);
    if (path !== undefined) return path;
  }
  return undefined;
}

/** The file that an `.input` names, if it can be assembled here. */
export function resolveInclude(context: AssemblyContext, statement: Statement, directive: Token): string | undefined {
  const at = onlyOperand(context, statement, directive);
  if (!at) return undefined;
  const { report, reader, root, options } = context;
  const name = operandText(statement);
  // The disk is slow, and a macro can repeat one .input many times.
  const key = `${statement.file}\n${name}`;
  if (!context.foundIncludes.has(key)) {
    if (context.foundIncludes.size >= LIMITS.includeFiles) {
      report.add('limit', statement, at, `A program may have ${LIMITS.includeFiles} different .input lines at most.`);
      return undefined;
    }
    context.foundIncludes.set(key, findInclude(reader, name, statement.file, root, options.includePaths));
  }
  const path = context.foundIncludes.get(key);
  context.includes.push({ name, at, path });
  if (path !== undefined) return path;

  const stock = STOCK_FILE.exec(fileName(name));
  if (!stock) {
    report.add(
      'missing-include',
      statement,
      at,
      `Cannot find '${name}' beside this file, beside ${fileName(root)}, or on the include paths.`,
    );
    return undefined;
  }
  context.stockDevice ??= stockDevice(stock[1]);
  context.chooseDevice();
  report.add('stock-include', statement, at, `'${name}' was not found. The built-in register names stand in for it.`);
  return undefined;
}
