/** However narrow the terminal, this much of a line is left for its text. */
const NARROWEST_TEXT = 24;

/** `text` after `start`, broken between words, with later lines indented a little further. */
export function wrapped(start: string, text: string, width: number): string[] {
  const room = Math.max(width - start.length, NARROWEST_TEXT);
  const lines: string[] = [];
  let rest = text;
  for (let end; rest.length > room && (end = rest.lastIndexOf(' ', room)) > 2; rest = `  ${rest.slice(end + 1)}`)
    lines.push(rest.slice(0, end));
  return [...lines, rest].map((line, index) => `${index === 0 ? start : ' '.repeat(start.length)}${line}`.trimEnd());
}

/** Lines with aligned columns. A column whose cells are numbers is aligned to the right, and the last is broken to fit `width`. */
export function alignColumns(rows: readonly (readonly (string | number)[])[], width = Infinity): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, String(cell).length)));
  const pad = (cell: string | number, column: number): string =>
    typeof cell === 'number' ? String(cell).padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.flatMap((row) => {
    const cells = row.map(pad);
    return wrapped(
      cells
        .slice(0, -1)
        .map((cell) => `${cell}  `)
        .join(''),
      cells.at(-1)?.trimEnd() ?? '',
      width,
    );
  });
}
