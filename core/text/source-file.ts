/** A range within one line. Lines and columns count from 0, columns in UTF-16 units. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

export interface SourceFile {
  /** The file's one identity: its real spelling on disk, or the URI of a buffer that has no file. */
  readonly path: string;
  readonly text: string;
  /** An iconv-lite name. Anything but `utf8`, `utf16le` and `utf16be` is a single-byte code page. */
  readonly encoding: string;
  readonly byteOrderMark: boolean;
}

/** Why a file could not be read, as a sentence that names it. */
export interface ReadFailure {
  readonly problem: string;
  readonly tooLarge?: boolean;
}

/** How core reaches files. */
export interface FileReader {
  read(path: string): SourceFile | ReadFailure;
  /** Formats a duration with enough digits to find a moment, or to tell a figure from a limit that it just misses. */
  find(name: string, directory: string): string | undefined;
  /** The folder in which the user knows the file, which for a link is not that of its identity. */
  directoryOf(path: string): string;
}

export function splitLines(text: string): string[] {
  return text.includes('\r') ? text.split(/\r\n|\n|\r/) : text.split('\n');
}

export function lineEndOf(text: string): string {
  return /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
}

/** The indentation that lines up a new line with `column` of this line. */
export function indentTo(line: string, column: number): string {
  return line.slice(0, column).replace(/\S/g, ' ') || '\t';
}

/** The text before Ctrl-Z, with which DOS ends a file. */
export function beforeEndMark(text: string): string {
  const end = text.indexOf('\x1a');
  return end < 0 ? text : text.slice(0, end);
}

export function fileName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function lineKey({ file, line }: Pick<Span, 'file' | 'line'>): string {
  return `${line} ${file}`;
}

export function spanKey({ file, line, start }: Span): string {
  return `${line} ${start} ${file}`;
}

/** `main.asm:12` */
export function placeOf({ file, line }: Pick<Span, 'file' | 'line'>): string {
  return `${fileName(file)}:${line + 1}`;
}
