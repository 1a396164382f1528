import { statSync } from 'node:fs';
import path from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { bufferSource, roughText } from '../../core/text/encoding';
import type { FileReader, ReadFailure, SourceFile } from '../../core/text/source-file';
import { FileNames } from '../../platform/file-names';
import { readBytes, readSource } from '../../platform/read-file';
import { type SourceSummary, summarizeSource } from './source-summary';
import { identityOf, isOnDisk, spellingIn, uriBelow } from './uris';

function stampOf(file: string): string | undefined {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(file);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return undefined;
  }
}

/** Caches a value that is computed from each file, until the file changes on disk. */
class DiskCache<T> {
  readonly entries = new Map<string, { stamp: string; value: T }>();

  constructor(private readonly make: (file: string) => T) {}

  get(file: string): T {
    const stamp = stampOf(file);
    if (stamp === undefined) return this.make(file);
    const cached = this.entries.get(file);
    const entry = cached?.stamp === stamp ? cached : { stamp, value: this.make(file) };
    this.entries.set(file, entry);
    return entry.value;
  }
}

function summarizeFile(file: string): SourceSummary {
  try {
    return summarizeSource(roughText(readBytes(file)));
  } catch {
    // The build will report why the file cannot be read.
    return summarizeSource('');
  }
}

/** Reads a file from its open buffer if it has one, and otherwise from disk. */
export class Files implements FileReader {
  readonly buffers = new Map<string, TextDocument>();
  readonly names = new FileNames();
  folderUris: readonly string[] = [];
  private readonly identities = new Map<string, string>();
  private readonly saved = new DiskCache(readSource);
  private readonly summaries = new DiskCache(summarizeFile);

  /**
   * Returns whether the file was known by another path before, in which case its includes may now resolve differently.
   */
  open(document: TextDocument): boolean {
    const [file, spelling] = [this.pathOf(document.uri), spellingIn(document.uri)];
    this.identities.set(document.uri, file);
    this.buffers.set(file, document);
    if (spelling === undefined) return false;
    const isRespelt = this.names.spellingOf(file) !== spelling;
    this.names.prefer(file, spelling);
    return isRespelt;
  }

  close({ uri }: TextDocument): void {
    const file = this.pathOf(uri);
    if (this.buffers.get(file)?.uri === uri) this.buffers.delete(file);
    this.identities.delete(uri);
  }

  pathOf(uri: string): string {
    return this.identities.get(uri) ?? identityOf(uri);
  }

  /** A file's URI in the client's own spelling, so that the client does not open a second tab for it. */
  uriOf(file: string): string {
    const open = this.buffers.get(file)?.uri;
    if (open !== undefined || !isOnDisk(file)) return open ?? file;
    return uriBelow(this.folderUris, this.names.spellingOf(file));
  }

  read(file: string): SourceFile | ReadFailure {
    const buffer = this.buffers.get(file);
    const saved = isOnDisk(file) ? this.saved.get(file) : { problem: `${file} is not open.` };
    return buffer ? bufferSource(file, buffer.getText(), 'text' in saved ? saved : undefined) : saved;
  }

  summaryOf(file: string): SourceSummary {
    const buffer = this.buffers.get(file);
    return buffer ? summarizeSource(buffer.getText()) : this.summaries.get(file);
  }

  find(name: string, directory: string): string | undefined {
    const wanted = isOnDisk(directory)
      ? path.resolve(directory, name.replaceAll('\\', '/'))
      : `${directory}/${name.replaceAll('\\', '/')}`;
    const found = isOnDisk(directory) ? this.names.find(name, directory) : undefined;
    const isWanted = (open: string): boolean => this.names.spellingOf(open).toLowerCase() === wanted.toLowerCase();
    return found ?? [...this.buffers.keys()].find(isWanted);
  }

  directoryOf(file: string): string {
    return isOnDisk(file) ? this.names.directoryOf(file) : file.slice(0, Math.max(0, file.lastIndexOf('/')));
  }

  /** Drops the saved text of files that are no longer of interest. */
  keepOnly(isWanted: (file: string) => boolean): void {
    for (const file of this.saved.entries.keys()) if (!isWanted(file)) this.saved.entries.delete(file);
  }

  /** Forgets how files were spelt, since a link may now lead elsewhere. */
  forgetSpellings(): void {
    this.names.clear();
    for (const document of this.buffers.values()) this.open(document);
  }
}
