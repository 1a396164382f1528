import { lastAtOrBefore } from '../../text/binary-search';
import type { DiagnosticCode } from '../../diagnostics/codes';
import type { Details, Reporter } from '../../diagnostics/reporter';
import { BANK_SIZE, pageOf, physicalAddress, PROGRAM_SPACE_SIZE, programAddress } from '../../isa/memory-map';
import { LIMITS } from '../../text/limits';
import type { Span } from '../../text/source-file';
import type { Statement } from '../assembly';
import type { Binding, DraftSymbol } from '../draft';
import { applyBinary, applyUnary, LABEL_MEMBERS } from './operators';
import type { Expression, Token } from '../parse/syntax';
import type { SymbolTable } from '../symbols/symbol-table';
import { hexWithoutZero, replaceWith, reportUnknownSymbol } from '../symbols/unknown-names';

type NameExpression = Extract<Expression, { kind: 'name' }>;

/** The `.set` in force at a statement. A name that is assigned only once may also be used above its assignment. */
export function bindingAt({ bindings }: DraftSymbol, statement: Pick<Statement, 'index'>): Binding | undefined {
  if (bindings.length <= 1) return bindings[0];
  const index = lastAtOrBefore(
    0,
    bindings.length,
    (position) => bindings[position].statement.index,
    statement.index - 1,
  );
  return index < 0 ? undefined : bindings[index];
}

/**
 * Gives expressions their values. Until `finishLayout` it knows only the symbols read so far, and fails in silence.
 * After that, every undefined result has been reported, here or at the definition that caused it.
 */
export class Evaluator {
  private final = false;
  private depth = 0;
  private blockedBy: Token | undefined;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly report: Reporter,
  ) {}

  finishLayout(): void {
    this.final = true;
  }

  value(expression: Expression, statement: Statement): number | undefined {
    if (this.depth >= LIMITS.evaluationDepth) {
      return this.fail(
        'limit',
        statement,
        expression.span,
        `This value depends on a chain of more than ${LIMITS.evaluationDepth} others.`,
      );
    }
    this.depth++;
    const value = this.compute(expression, statement);
    this.depth--;
    return value;
  }

  bindingValue(binding: Binding): number | undefined {
    const { expression, statement } = binding;
    if (!expression || binding.state === 'settled') return binding.final;
    if (!this.final) {
      if (binding.early !== undefined || binding.state === 'busy') return binding.early;
      this.blockedBy = binding.blockedBy && !this.symbols.find(binding.blockedBy.text) ? binding.blockedBy : undefined;
      if (this.blockedBy) return undefined;
    }
    binding.state = 'busy';
    const value = this.value(expression, statement);
    binding.page = this.pageOf(expression, statement);
    binding.complemented = this.isComplemented(expression, statement);
    binding.state = this.final ? 'settled' : 'open';
    if (this.final) binding.final = value;
    else [binding.early, binding.blockedBy] = [value, this.blockedBy];
    return value;
  }

  /** The ROM page of a label or `$`, also with a number added. Call it after `value`. */
  pageOf(expression: Expression, statement: Statement): number | undefined {
    if (expression.kind === 'here') return pageOf(statement.address);
    if (expression.kind === 'name' && !expression.member) {
      const symbol = this.symbols.find(expression.name.text, expression.name.lower);
      return symbol?.address === undefined ? symbol && bindingAt(symbol, statement)?.page : pageOf(symbol.address);
    }
    if (expression.kind !== 'binary' || (expression.operator !== '+' && expression.operator !== '-')) return undefined;
    const [left, right] = [this.pageOf(expression.left, statement), this.pageOf(expression.right, statement)];
    if (right === undefined) return left;
    return left === undefined && expression.operator === '+' ? right : undefined;
  }

  /** Whether the value is a mask made with `~`, also through a constant or further bit operators. Call it after `value`. */
  isComplemented(expression: Expression, statement: Statement): boolean {
    if (expression.kind === 'unary') return expression.operator === '~';
    if (expression.kind === 'binary')
      return (
        '&|^'.includes(expression.operator) &&
        [expression.left, expression.right].some((side) => this.isComplemented(side, statement))
      );
    const symbol =
      expression.kind === 'name' ? this.symbols.find(expression.name.text, expression.name.lower) : undefined;
    return (symbol && bindingAt(symbol, statement)?.complemented) ?? false;
  }

  private compute(expression: Expression, statement: Statement): number | undefined {
    switch (expression.kind) {
      case 'number':
        return expression.value;
      case 'here':
        return programAddress(statement.address);
      case 'name':
        return this.nameValue(expression, statement);
      case 'unary': {
        const operand = this.value(expression.operand, statement);
        return operand === undefined ? undefined : applyUnary(expression.operator, operand);
      }
      case 'binary': {
        const left = this.value(expression.left, statement);
        if (left === undefined && !this.final) return undefined;
        const right = this.value(expression.right, statement);
        if (left === undefined || right === undefined) return undefined;
        const result = applyBinary(expression.operator, left, right);
        return typeof result === 'number' ? result : this.fail('value-range', statement, expression.span, result);
      }
      case 'memory':
        return this.fail('syntax', statement, expression.span, 'Only the debugger can read memory.');
    }
  }

  private nameValue({ name, member }: NameExpression, statement: Statement): number | undefined {
    const symbol = this.symbols.find(name.text, name.lower);
    if (!symbol) return this.unknownName(name, statement, member === undefined);
    if (this.final && symbol.definition !== name) symbol.isUsed = true;
    const value = symbol.bindings.length === 0 ? symbol.value : this.assignedValue(symbol, name, statement);
    if (value === undefined || !member) return value;

    const derive = LABEL_MEMBERS.get(member.lower);
    if (!derive)
      return this.fail(
        'syntax',
        statement,
        member,
        `'${member.text}' means nothing after a name. There are .w, .d and .p.`,
      );
    if (symbol.kind === 'variable' && member.lower === '.p') {
      const message = `.p needs a place in ROM, or a name at 00h-3Fh after a .page_d, and '${symbol.name}' is neither.`;
      return (value < BANK_SIZE ? symbol.dataPage : undefined) ?? this.fail('bad-operands', statement, member, message);
    }
    if (symbol.kind !== 'label' && symbol.kind !== 'constant') {
      return this.fail(
        'bad-operands',
        statement,
        member,
        `${member.text} needs a place in ROM, and '${symbol.name}' is not one.`,
      );
    }
    const page = value < PROGRAM_SPACE_SIZE ? bindingAt(symbol, statement)?.page : undefined;
    return derive(symbol.address ?? (page === undefined ? value : physicalAddress(value, page)));
  }

  private assignedValue(symbol: DraftSymbol, name: Token, statement: Statement): number | undefined {
    const binding = bindingAt(symbol, statement);
    if (!binding)
      return this.fail(
        'forward-reference',
        statement,
        name,
        `'${name.text}' is set several times, but not before this line.`,
      );
    if (binding.state === 'busy')
      return this.fail('circular-symbol', statement, name, `'${name.text}' is defined in terms of itself.`);
    return this.bindingValue(binding);
  }

  private unknownName(name: Token, statement: Statement, mayBeNumber: boolean): number | undefined {
    const number = mayBeNumber && !this.symbols.own.has(name.lower) ? hexWithoutZero(name) : undefined;
    if (number !== undefined) {
      const message = `'${name.text}' is read as a number. Write 0${name.text}, or a symbol of that name would take its place.`;
      this.fail('hex-leading-zero', statement, name, message, replaceWith(name, `0${name.text}`));
    } else if (this.final) reportUnknownSymbol(name, statement, this.symbols, this.report);
    else this.blockedBy = name;
    return number;
  }

  private fail(code: DiagnosticCode, statement: Statement, span: Span, message: string, details?: Details): undefined {
    if (this.final) this.report.add(code, statement, span, message, details);
    return undefined;
  }
}
