import { inFile } from '../text/json';
import { partsNode } from './circuit';
import { oneLine } from './format-stimulus';

export const EMPTY_CIRCUIT = '{\n  "version": 1,\n  "parts": []\n}\n';

/** The circuit file with one more part at its end. Comments and layout stay as they are. */
export function withPart(text: string, file: string, part: object): string {
  const list = inFile(file, text, () => partsNode(text));
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const last = list.children?.at(-1);
  const afterLast = last ? last.offset + last.length : list.offset + 1;
  const close = list.offset + list.length - 1;
  const between = text.slice(afterLast, close);
  const comma = last && !between.replace(/\/\/.*|\/\*[^]*?\*\//g, '').includes(',') ? ',' : '';
  const indent = (last && /[\r\n]([ \t]*)$/.exec(text.slice(0, last.offset))?.[1]) ?? '    ';
  const opening = text[list.offset + 1] === '{' ? newline + indent : '';
  const head = text.slice(0, list.offset + 1) + opening + text.slice(list.offset + 1, afterLast);
  const closing = /\r?\n[ \t]*$/.exec(between)?.[0] ?? `${newline}  `;
  return `${head}${comma}${between.trimEnd()}${newline}${indent}${oneLine(part)}${closing}${text.slice(close)}`;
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
