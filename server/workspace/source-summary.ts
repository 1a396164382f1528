import { looksForeign } from '../../core/assembler/passes/foreign-source';

/** What a quick scan of a source finds. This is kept for every source of the workspace, and the text is not. */
export interface SourceSummary {
  /** The names on its `.input` lines, whether or not they would be assembled. */
  readonly includes: readonly string[];
  readonly isForeign: boolean;
  readonly mentionsTests: boolean;
}

export function includeNames(text: string): string[] {
  if (!/\.input/i.test(text)) return [];
  // Copy the names, because in V8 a slice keeps its whole parent string in memory.
  return structuredClone(
    Array.from(
      text.matchAll(/^[^;"\r\n]{0,200}?\.input\s*(?:"([^"\r\n]*)"|([^\s;"]+))/gim),
      (match) => match[1] ?? match[2],
    ),
  );
}

export function summarizeSource(text: string): SourceSummary {
  return { includes: includeNames(text), isForeign: looksForeign(text), mentionsTests: /@(test|scenario)/i.test(text) };
}
