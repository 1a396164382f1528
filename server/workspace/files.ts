import { statSync } from 'node:fs';
import path from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { bufferSource } from '../../core/text/encoding';
import type { FileReader, ReadFailure, SourceFile } from '../../core/text/source-file';
import { fileIdentity } from '../../platform/file-identity';
import { diskReader } from '../../platform/read-file';

/** A file on disk is known by its real path, and any other document by its URI. */
export function identityOf(uri: string): string {
  return /^file:/i.test(uri) ? fileIdentity(URI.parse(uri).fsPath) : uri;
}

export function isOnDisk(file: string): boolean {
  return path.isAbsolute(file);
}

function stampOf(file: string): string | undefined {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(file);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return undefined;
  }
}

/** Open buffers, over the disk. */
export class Files implements FileReader {
  readonly buffers = new Map<string, TextDocument>();
  private readonly identities = new Map<string, string>();
  private readonly saved = new Map<string, { stamp: string; file: SourceFile | ReadFailure }>();
  /** Real paths of workspace folders that the client knows through a link. */
  private aliases: readonly (readonly [real: string, shown: string])[] = [];

  open(document: TextDocument): void {
    this.identities.set(document.uri, this.pathOf(document.uri));
    this.buffers.set(this.pathOf(document.uri), document);
  }

  close({ uri }: TextDocument): void {
    const file = this.pathOf(uri);
    if (this.buffers.get(file)?.uri === uri) this.buffers.delete(file);
    this.identities.delete(uri);
  }

  setFolders(uris: readonly string[]): void {
    this.aliases = uris
      .filter((uri) => isOnDisk(identityOf(uri)))
      .map((uri) => [identityOf(uri), URI.parse(uri).fsPath]);
  }

  pathOf(uri: string): string {
    return this.identities.get(uri) ?? identityOf(uri);
  }

  /** The client's own spelling where it has one, so that no second tab opens. */
  uriOf(file: string): string {
    const open = this.buffers.get(file)?.uri;
    if (open !== undefined || !isOnDisk(file)) return open ?? file;
    const alias = this.aliases.find(([real]) => file.startsWith(real + path.sep));
    return URI.file(alias ? alias[1] + file.slice(alias[0].length) : file).toString();
  }

  read(file: string): SourceFile | ReadFailure {
    const buffer = this.buffers.get(file);
    const saved = isOnDisk(file) ? this.readSaved(file) : { problem: `${file} is not open.` };
    return buffer ? bufferSource(file, buffer.getText(), 'text' in saved ? saved : undefined) : saved;
  }

  find(name: string, directory: string): string | undefined {
    const wanted = isOnDisk(directory)
      ? path.resolve(directory, name.replaceAll('\\', '/'))
      : `${directory}/${name.replaceAll('\\', '/')}`;
    const found = isOnDisk(directory) ? diskReader.find(name, directory) : undefined;
    return found ?? [...this.buffers.keys()].find((open) => open.toLowerCase() === wanted.toLowerCase());
  }

  directoryOf(file: string): string {
    return isOnDisk(file) ? path.dirname(file) : file.slice(0, Math.max(0, file.lastIndexOf('/')));
  }

  /** Drops the saved text of files that are no longer of interest. */
  keepOnly(isWanted: (file: string) => boolean): void {
    for (const file of this.saved.keys()) if (!isWanted(file)) this.saved.delete(file);
  }

  private readSaved(file: string): SourceFile | ReadFailure {
    const stamp = stampOf(file);
    if (stamp === undefined) return diskReader.read(file);
    const cached = this.saved.get(file);
    const entry = cached?.stamp === stamp ? cached : { stamp, file: diskReader.read(file) };
    this.saved.set(file, entry);
    return entry.file;
  }
}

/** A version from git or from a debugger. Its includes are out of reach, and nobody can mend it. */
export function isReadOnlyCopy(file: string): boolean {
  return /^(git\w*|debug):/.test(file);
}
