import { applyEdits, createScanner } from 'jsonc-parser';
import { inFile, spanIn } from '../text/json';
import { partsNode } from './circuit';
import { oneLine } from './format-stimulus';

export const EMPTY_CIRCUIT = '{\n  "version": 1,\n  "parts": []\n}\n';

const USUAL_INDENT = '  ';

/** Comments and blanks are tokens too. */
function tokensOf(text: string): string[] {
  const scanner = createScanner(text);
  const tokens: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    tokens.push(text.slice(scanner.getTokenOffset(), scanner.getPosition()));
  }
  return tokens;
}

function lineBefore(text: string, offset: number): string {
  return text.slice(offset - spanIn('', text, { offset, length: 0 }).start, offset);
}

/** The blanks before a place, if it starts its line. */
function indentAt(text: string, offset: number): string | undefined {
  const before = lineBefore(text, offset);
  return before.trim() === '' ? before : undefined;
}

/**
 * The circuit file with one more part at its end. Comments and layout stay as they are.
 * jsonc-parser's `modify` would give each pin a line, and move the last part's comment to the new one.
 */
export function withPart(text: string, file: string, part: object): string {
  const list = inFile(file, text, () => partsNode(text));
  const [inside, close] = [list.offset + 1, list.offset + list.length - 1];
  const [first, last] = [list.children?.at(0), list.children?.at(-1)];
  const afterLast = last ? last.offset + last.length : inside;
  const tail = text.slice(afterLast, close);
  const end = afterLast + tail.trimEnd().length;

  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const indent = /^[ \t]+/.exec(lineBefore(text, list.offset))?.[0] ?? USUAL_INDENT;
  const partLine = newline + ((last && indentAt(text, last.offset)) ?? indent.repeat(2));
  const closingLine = newline + (indentAt(text, close) ?? indent);
  return applyEdits(text, [
    { offset: inside, length: 0, content: first?.offset === inside ? partLine : '' },
    { offset: afterLast, length: 0, content: last && !tokensOf(tail).includes(',') ? ',' : '' },
    { offset: end, length: close - end, content: partLine + oneLine(part) + closingLine },
  ]);
}

/** Reads `PA0 PA1`, `PB0-6`, `!PA3-PA0` or `sr.Q0-7` as a list of wires. */
export function expandWires(typed: string): string[] {
  return typed
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => (word.includes('.') ? word : word.toUpperCase()))
    .flatMap((word) => {
      const [, inverter, stem, first, last] = /^(!?)(.+)(\d)-(?:\2)?(\d)$/.exec(word) ?? [];
      if (!stem) return [word];
      const span = Number(last) - Number(first);
      return Array.from(
        { length: Math.abs(span) + 1 },
        (_, step) => `${inverter}${stem}${Number(first) + step * Math.sign(span)}`,
      );
    });
}

/** The usual legends, with a blank between rows. */
export function usualKeys(rows: number, columns: number): string {
  const phone = ['123A', '456B', '789C', '*0#D'];
  const all = '1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*#';
  const isPhone = rows <= 4 && (columns === 3 || columns === 4);
  return Array.from({ length: rows }, (_, row) =>
    (isPhone ? phone[row] : all.slice(row * columns)).slice(0, columns),
  ).join(' ');
}
