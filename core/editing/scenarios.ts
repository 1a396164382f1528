import { lineEndOf, splitLines } from '../text/source-file';

/**
 * An endless sequence of file names for a new scenario of a source. Each needs no quotes, and fits in any code page.
 */
export function* scenarioNames(source: string, stem: string): Generator<string, never> {
  const plain = stem.replace(/[^\w-]+/g, '_');
  const lower = source.toLowerCase();
  for (let count = 1; ; count++) {
    const name = `${plain}${count > 1 ? `-${count}` : ''}.stimulus.json`;
    // Skip names that the source already mentions, even if the file is gone, since two tests cannot share a name.
    if (!lower.includes(name.toLowerCase())) yield name;
  }
}

/** A `@scenario` to insert before a line: below the comments that head the source, where no `.ifc` can skip it. */
export function scenarioLine(source: string, name: string): { line: number; text: string } {
  const below = splitLines(source).findIndex((line) => !line.trimStart().startsWith(';'));
  return { line: Math.max(below, 0), text: `; @scenario ${name}${lineEndOf(source)}` };
}
