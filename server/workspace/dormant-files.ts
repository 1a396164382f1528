import { lexLine } from '../../core/assembler/parse/lexer';
import { parseLine } from '../../core/assembler/parse/parse-line';
import type { ParsedLine } from '../../core/assembler/parse/syntax';
import { beforeEndMark, splitLines } from '../../core/text/source-file';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** The lines of the files that a program includes only in branches that are not taken now. */
export function dormantLines({ graph, files }: Workspace, project: Project): ParsedLine[] {
  return [...graph.membersOf(project.root)].flatMap((file) => {
    const source = project.has(file) ? undefined : files.read(file);
    const texts = source && 'text' in source ? splitLines(beforeEndMark(source.text)) : [];
    return texts.map((text, line) => parseLine(lexLine(text, file, line), () => false));
  });
}
