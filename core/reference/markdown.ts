/** Makes any text show as itself. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_{}[\]()<>#+\-.!|~&$:@=]/g, '\\$&');
}

/** The fence is longer than any run of backticks inside. */
export function codeBlock(lines: readonly string[]): string {
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}st6\n${text}\n${fence}`;
}

export function markdownTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function paragraphs(...texts: readonly (string | undefined | false)[]): string {
  return texts.filter(Boolean).join('\n\n');
}

/** Strips the Markdown, for clients that cannot show it. */
export function plainText(markdown: string): string {
  return markdown.replace(/^(```.*|[-| ]+)\n?/gm, '').replace(/\\(.)|\*\*|`/g, '$1');
}
