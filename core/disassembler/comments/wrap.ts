const WIDTH = 100;

/** Comment lines for a text. Those after the first are indented. */
export function commentLines(text: string): string[] {
  const lines = [';'];
  for (const word of text.split(' ')) {
    if (lines[lines.length - 1].length + word.length >= WIDTH) lines.push(';  ');
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

/** `a, b and 3 more` */
export function listOf(names: Iterable<string>, most = 40): string {
  const all = [...new Set(names)];
  return all.length > most + 1 ? `${all.slice(0, most).join(', ')} and ${all.length - most} more` : all.join(', ');
}
