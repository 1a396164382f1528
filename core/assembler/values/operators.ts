import { pageOf, WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';

type Operator = (left: number, right: number) => number;

const fits32 = (value: number): boolean => (value | 0) === value;

/** JavaScript's bit operators would silently cut larger values to 32 bits. */
function bitwise(small: Operator, large: (left: bigint, right: bigint) => bigint): Operator {
  return (left, right) =>
    fits32(left) && fits32(right) ? small(left, right) : Number(large(BigInt(left), BigInt(right)));
}

// prettier-ignore
const BINARY: Readonly<Record<string, Operator>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => Math.trunc(left / right),
  '%': (left, right) => left % right,
  '<<': (left, right) => left * 2 ** Math.min(right, 64),
  '>>': (left, right) => Math.floor(left / 2 ** Math.min(right, 64)),
  '&': bitwise((left, right) => left & right, (left, right) => left & right),
  '^': bitwise((left, right) => left ^ right, (left, right) => left ^ right),
  '|': bitwise((left, right) => left | right, (left, right) => left | right),
  '==': (left, right) => Number(left === right),
  '!=': (left, right) => Number(left !== right),
  '<': (left, right) => Number(left < right),
  '<=': (left, right) => Number(left <= right),
  '>': (left, right) => Number(left > right),
  '>=': (left, right) => Number(left >= right),
  '&&': (left, right) => Number(left !== 0 && right !== 0),
  '||': (left, right) => Number(left !== 0 || right !== 0),
};

export function applyUnary(operator: string, value: number): number {
  if (operator === '-') return 0 - value;
  if (operator === '~') return -value - 1;
  return operator === '!' ? Number(value === 0) : value;
}

/** The result, or a sentence that says why there is none. */
export function applyBinary(operator: string, left: number, right: number): number | string {
  if (right === 0 && (operator === '/' || operator === '%')) return 'Division by zero.';
  if (right < 0 && (operator === '<<' || operator === '>>')) return `Cannot shift by ${right}.`;
  // Adding zero turns -0 into 0.
  const result = BINARY[operator](left, right) + 0;
  return Number.isSafeInteger(result) ? result : 'The result is too large to calculate with.';
}

/** What `.w`, `.d` and `.p` make of a physical address. */
export const LABEL_MEMBERS: ReadonlyMap<string, (physical: number) => number> = new Map([
  ['.w', (physical: number) => Math.floor(physical / WINDOW_SIZE)],
  ['.d', (physical: number) => WINDOW_START + (physical % WINDOW_SIZE)],
  ['.p', pageOf],
]);
