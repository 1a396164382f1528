import { expect } from 'vitest';
import { analyse, problems } from './programs';

const SLOTS = { adc: '0ff0h', timer: '0ff2h', port_b: '0ff4h', nmi: '0ffch', reset: '0ffeh' };

/** Adds the device, the start address, and a vector for each label that is named after one. */
export function completed(source, device = 'st6225') {
  const vectors = Object.entries(SLOTS).filter(([label]) => new RegExp(`^${label}\\b`, 'm').test(source));
  return `\t.vers "${device}"\n\t.org 880h${source}\n${vectors.map(([label, slot]) => `\t.org ${slot}\n\tjp ${label}\n`).join('')}`;
}

/** A program must draw just the warnings that its `; ^ code` comments name, each on the line above the comment. */
export function expectWarnings(source, device = undefined) {
  const text = completed(source, device);
  const { diagnostics, analysis } = analyse(text);
  const lines = text.split('\n');
  const expected = lines.flatMap((line, index) => {
    const codes = /^;\s+\^ (.*)/.exec(line)?.[1].split(', ') ?? [];
    return codes.map((code) => `${index} ${lines[index - 1].trim()}: ${code}`);
  });
  const warnings = problems(diagnostics);
  const found = warnings.map(({ span, code }) => `${span.line + 1} ${lines[span.line].trim()}: ${code}`);
  expect(found.sort(), warnings.map(({ message }) => message).join('\n')).toEqual(expected.sort());
  const related = ({ span, message }) => `${lines[span.line].replace(/\s+/g, ' ').trim()}: ${message}`;
  return {
    analysis,
    messages: warnings.map(({ message }) => message),
    related: warnings.flatMap((warning) => warning.related?.map(related) ?? []),
  };
}
