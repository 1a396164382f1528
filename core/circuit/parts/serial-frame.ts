import { hexDigits } from '../../text/numbers';

export interface FrameFormat {
  readonly baud: number;
  readonly bits: number;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopBits: number;
}

/** The levels of one frame, from its start bit to its last stop bit. */
export function frameOf({ bits, parity, stopBits }: FrameFormat, byte: number): number[] {
  const data = Array.from({ length: bits }, (_, bit) => (byte >> bit) & 1);
  const check = data.reduce((sum, bit) => sum ^ bit, Number(parity === 'odd'));
  return [0, ...data, ...(parity === 'none' ? [] : [check]), ...Array<number>(stopBits).fill(1)];
}

/** `41 A`, `0D` */
export function frameLabel(byte: number): string {
  return hexDigits(byte) + (byte > 0x20 && byte < 0x7f ? ` ${String.fromCharCode(byte)}` : '');
}
