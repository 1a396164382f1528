import type { FileReader, Span } from '../text/source-file';

export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

/** Applies edits that do not overlap, keeping each line's own ending. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  // After the split, lines are at the even indexes and their endings at the odd ones.
  const pieces = text.split(/(\r\n|\n|\r)/);
  for (const { span, text: replacement } of edits.toSorted((left, right) => right.span.start - left.span.start)) {
    const line = pieces[span.line * 2];
    pieces[span.line * 2] = line.slice(0, span.start) + replacement + line.slice(span.end);
  }
  return pieces.join('');
}

/** The files as they would be after the edits. */
export function editedReader(reader: FileReader, edits: readonly TextEdit[]): FileReader {
  const read: FileReader['read'] = (path) => {
    const file = reader.read(path);
    return 'text' in file
      ? {
          ...file,
          text: applyEdits(
            file.text,
            edits.filter(({ span }) => span.file === path),
          ),
        }
      : file;
  };
  return {
    read,
    find: (name, directory) => reader.find(name, directory),
    directoryOf: (path) => reader.directoryOf(path),
  };
}
