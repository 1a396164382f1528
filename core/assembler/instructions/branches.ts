import { branchDistance } from '../../isa/decode';
import { BRANCH_REACH } from '../../isa/encode';
import type { Form } from '../../isa/form';
import { pageOf, physicalAddress, PROGRAM_SPACE_SIZE, programAddress, STATIC_PAGE } from '../../isa/memory-map';
import { plural } from '../../text/numbers';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import type { DraftStatement } from '../draft';
import type { Expression } from '../parse/syntax';

export const DEFAULT_JUMP_MARGIN = 1;

export interface BranchSpan {
  /** The distance in bytes from the opcode to the target. */
  readonly distance: number;
  /** How many more bytes fit between them; negative when the branch cannot reach. */
  readonly spare: number;
  readonly reach: { readonly back: number; readonly forward: number };
}

export function branchSpan(form: Form, pc: number, target: number): BranchSpan {
  const reach = form.operands.includes('ee') ? BRANCH_REACH.ee : BRANCH_REACH.e;
  const direct = target - pc;
  // The PC wraps, so a branch near one end of the address space can reach the other.
  const wrapped = target >= 0 && target < PROGRAM_SPACE_SIZE ? branchDistance(pc, target) : direct;
  const distance = wrapped >= reach.back && wrapped <= reach.forward ? wrapped : direct;
  return { distance, spare: distance > 0 ? reach.forward - distance : distance - reach.back, reach };
}

function countsFromHere(expression: Expression): boolean {
  if (expression.kind === 'binary') return countsFromHere(expression.left) || countsFromHere(expression.right);
  return expression.kind === 'here';
}

/** Reports a relative branch that misses its target or nearly does. Returns whether it reaches. */
export function checkReach(
  context: AssemblyContext,
  statement: Statement,
  form: Form,
  expression: Expression,
  target: number,
): boolean {
  const { distance, spare, reach } = branchSpan(form, programAddress(statement.address), target);
  if (spare >= (context.options.jumpMargin ?? DEFAULT_JUMP_MARGIN)) return true;
  const where = `The target is ${plural(Math.abs(distance), 'byte')} ${distance > 0 ? 'ahead' : 'back'}`;
  const limits = `${form.mnemonic} reaches ${reach.back} to +${reach.forward}`;
  if (spare < 0) {
    context.report.add(
      'jump-range',
      statement,
      expression.span,
      `${where}, but ${limits}: ${plural(-spare, 'byte')} too far.`,
    );
  } else if (!countsFromHere(expression)) {
    context.report.add(
      'jump-margin',
      statement,
      expression.span,
      `${where} and ${limits}: ${plural(spare, 'byte')} to spare.`,
    );
  }
  return spare >= 0;
}

/** Notes the target, and warns when it lies in a page that cannot be visible from here. */
export function locateTarget(
  context: AssemblyContext,
  statement: DraftStatement,
  expression: Expression,
  target: number,
): void {
  statement.target = target;
  const page = context.evaluator.pageOf(expression, statement);
  if (page === undefined || countsFromHere(expression)) return;
  statement.targetAddress = physicalAddress(target & (PROGRAM_SPACE_SIZE - 1), page);
  const [from, to] = [pageOf(statement.address), pageOf(statement.targetAddress)];
  if (from === to || from === STATIC_PAGE || to === STATIC_PAGE) return;
  const message = `The target is in page ${to}, which is hidden while this code in page ${from} runs. Go through page 1, and set PRPR there.`;
  context.report.add('page-crossing', statement, expression.span, message);
}
