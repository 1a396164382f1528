import { hexDigits } from '../../text/numbers';

export interface FrameFormat {
  readonly baud: number;
  readonly bits: number;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopBits: number;
}

/** The levels of one frame, from its start bit to its last stop bit. */
export function frameOf({ bits, parity, stopBits }: FrameFormat, byte: number): number[] {
  const levels = [0];
  for (let bit = 0; bit < bits; bit++) levels.push((byte >> bit) & 1);
  if (parity !== 'none') levels.push(levels.reduce((sum, level) => sum ^ level, Number(parity === 'odd')));
  for (let bit = 0; bit < stopBits; bit++) levels.push(1);
  return levels;
}

/** `41 A`, `0D` */
export function frameLabel(byte: number): string {
  return hexDigits(byte) + (byte > 0x20 && byte < 0x7f ? ` ${String.fromCharCode(byte)}` : '');
}
