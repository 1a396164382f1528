import {
  entriesFor,
  findProjectFile,
  type ListedProgram,
  type ProjectFile,
  readProjectFile,
} from '../../platform/project-file';
import type { Files } from './files';
import { isOnDisk } from './uris';

/** The st6.json files that serve the sources, each read once. */
export class ProjectFiles {
  private readonly byFolder = new Map<string, ProjectFile | undefined>();
  private readonly byPath = new Map<string, ProjectFile>();
  private readonly entries = new Map<string, readonly ListedProgram[]>();

  constructor(private readonly files: Files) {}

  serving(file: string): ProjectFile | undefined {
    if (!isOnDisk(file)) return undefined;
    const folder = this.files.directoryOf(file);
    if (!this.byFolder.has(folder)) {
      const found = findProjectFile(folder);
      if (found && !this.byPath.has(found)) this.byPath.set(found, readProjectFile(found));
      this.byFolder.set(folder, this.byPath.get(found ?? ''));
    }
    return this.byFolder.get(folder);
  }

  /** The entries of st6.json for a root, one for each configuration. */
  entriesOf(root: string): readonly ListedProgram[] {
    const project = this.serving(root);
    const entries = this.entries.get(root) ?? (project ? entriesFor(project, this.files.names.spellingOf(root)) : []);
    this.entries.set(root, entries);
    return entries;
  }
}
