import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import { CONDITIONS } from '../parse/directive-table';
import { spanBetween, type Token } from '../parse/syntax';

const COMPARISONS: ReadonlyMap<string, (value: number) => boolean> = new Map([
  ['eq', (value: number) => value === 0],
  ['ne', (value: number) => value !== 0],
  ['gt', (value: number) => value > 0],
  ['lt', (value: number) => value < 0],
  ['ge', (value: number) => value >= 0],
  ['le', (value: number) => value <= 0],
]);

/** A condition that cannot be decided counts as true: the build fails anyway, and its branch's names stay defined. */
function conditionHolds(context: AssemblyContext, statement: Statement, directive: Token): boolean {
  const { operands } = statement.syntax;
  // A comma may stand between the condition and its value.
  const commaForm = operands.length === 2 && operands[0].tokens.length === 1;
  const [condition, ...tokens] =
    operands.length === 1 || commaForm ? operands.flatMap((operand) => operand.tokens) : [];
  const compare = COMPARISONS.get(condition?.lower);
  if (compare && tokens.length > 0) {
    const value = context.valueNow(
      { ...spanBetween(tokens[0], tokens[tokens.length - 1]), tokens },
      statement,
      'what is assembled',
    );
    return value === undefined || compare(value);
  }
  if (tokens.length === 1 && tokens[0].kind === 'word' && (condition.lower === 'df' || condition.lower === 'ndf')) {
    const { own, macros } = context.symbols;
    const defined = own.has(tokens[0].lower) || macros.has(tokens[0].lower);
    return defined === (condition.lower === 'df');
  }
  context.report.add(
    'bad-operands',
    statement,
    operands[0] ?? directive,
    `.ifc takes one of ${CONDITIONS.join(', ')} and then a value, as in: .ifc eq MODEL-1`,
  );
  return true;
}

interface Branch {
  readonly statement: Statement;
  readonly directive: Token;
  readonly outerActive: boolean;
  active: boolean;
  hadElse: boolean;
}

/** The open `.ifc`s of one file or one macro expansion. */
export class Conditionals {
  private readonly open: Branch[] = [];

  constructor(private readonly context: AssemblyContext) {}

  get isOpen(): boolean {
    return this.open.length > 0;
  }

  get active(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].active;
  }

  /** Follows `.ifc`, `.else` and `.endc`. Returns whether the line itself is outside any skipped branch. */
  follow(statement: Statement, directive: Token): boolean {
    if (directive.lower === '.ifc') {
      const outerActive = this.active;
      const active = outerActive && conditionHolds(this.context, statement, directive);
      this.open.push({ statement, directive, outerActive, active, hadElse: false });
      return outerActive;
    }
    const branch = this.open.at(-1);
    const unbalanced = (message: string): void =>
      this.context.report.add('unbalanced-block', statement, directive, message);
    if (!branch) unbalanced(`This ${directive.lower} has no .ifc before it.`);
    else if (directive.lower === '.endc') this.open.pop();
    else if (branch.hadElse) unbalanced('This .ifc already has an .else.');
    else Object.assign(branch, { hadElse: true, active: branch.outerActive && !branch.active });
    return branch?.outerActive ?? true;
  }

  checkClosed(): void {
    for (const { statement, directive } of this.open)
      this.context.report.add('unbalanced-block', statement, directive, 'This .ifc has no .endc.');
  }
}

export function isConditional(lowerCase: string): boolean {
  return lowerCase === '.ifc' || lowerCase === '.else' || lowerCase === '.endc';
}
