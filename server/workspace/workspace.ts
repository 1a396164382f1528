import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  type CancellationToken,
  Emitter,
  LSPErrorCodes,
  ResponseError,
  TextDocuments,
} from 'vscode-languageserver/node';
import { LineCache } from '../../core/assembler/parse/line-cache';
import { resolveIncludePaths } from '../../platform/include-paths';
import { Files, identityOf, isOnDisk, isReadOnlyCopy } from './files';
import { IncludeGraph } from './include-graph';
import { Project } from './project';
import { findSources } from './scan';
import { readSettings, type Settings } from './settings';

const FOLDER_DEPTH = 12;

/** The open documents, the programs that they belong to, and the settings for those. */
export class Workspace {
  readonly documents = new TextDocuments(TextDocument);
  readonly files = new Files();
  /** `text`: only a buffer's text changed. `world`: files, folders or settings did. */
  readonly changed = new Emitter<'text' | 'world'>();
  /** Fires when the open programs have been checked anew. */
  readonly checked = new Emitter<void>();
  /** Settles once the first settings are in. */
  ready: Promise<unknown> = Promise.resolve();
  private folders: readonly string[] = [];
  private settings = readSettings(undefined).settings;
  private folderSettings: ReadonlyMap<string, Settings> = new Map();
  private scanned: readonly string[] | undefined;
  private lazyGraph: IncludeGraph | undefined;
  private readonly lineCache = new LineCache();
  private readonly projects = new Map<string, Project>();

  constructor() {
    this.documents.onDidOpen(({ document }) => {
      this.files.open(document);
      this.lazyGraph = undefined;
    });
    this.documents.onDidChangeContent(({ document }) => this.textChanged(document));
    this.documents.onDidClose(({ document }) => {
      this.files.close(document);
      this.forgetPrograms();
    });
    // Saving can change a file's encoding.
    this.documents.onDidSave(() => this.forgetPrograms());
  }

  setFolders(uris: readonly string[]): void {
    this.folders = uris.map(identityOf).filter(isOnDisk);
    this.files.setFolders(uris);
    this.diskChanged();
  }

  setSettings(settings: Settings, byFolderUri: ReadonlyMap<string, Settings> = new Map()): void {
    this.settings = settings;
    this.folderSettings = new Map([...byFolderUri].map(([uri, own]) => [identityOf(uri), own]));
    this.forgetPrograms();
  }

  diskChanged(): void {
    this.scanned = undefined;
    this.forgetPrograms();
  }

  get graph(): IncludeGraph {
    if (this.lazyGraph) return this.lazyGraph;
    this.scanned ??= this.folders.flatMap((folder) => findSources(folder, FOLDER_DEPTH));
    // A file opened on its own may be included from beside it, or from the folder above.
    const loose = [...this.files.buffers.keys()].filter((file) => isOnDisk(file) && !this.folderOf(file));
    const nearby = [
      ...new Set(loose.flatMap((file) => [path.dirname(file), path.dirname(path.dirname(file))])),
    ].flatMap((folder) => findSources(folder, 0));
    const candidates = new Set(
      [...this.scanned, ...nearby, ...this.files.buffers.keys()].filter((file) => !isReadOnlyCopy(file)),
    );
    return (this.lazyGraph = new IncludeGraph(candidates, this.files, (root) => this.settingsFor(root).includePaths));
  }

  project(root: string): Project {
    const project = this.projects.get(root) ?? new Project(root, this.files, this.settingsFor(root), this.lineCache);
    this.projects.set(root, project);
    return project;
  }

  /** Builds many programs, letting other messages in between. */
  async *projectsAt(roots: readonly string[], cancellation: CancellationToken): AsyncGenerator<Project> {
    for (const root of roots) {
      if (!this.projects.has(root)) await setImmediate();
      if (cancellation.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, 'The request was cancelled.');
      yield this.project(root);
    }
  }

  /** The programs that assemble a file, open ones first. Empty when it is only included in branches not taken. */
  projectsOf(file: string): Project[] {
    const isOpen = (root: string): number => Number(this.files.buffers.has(root));
    const roots = this.graph.rootsOf(file).sort((left, right) => isOpen(right) - isOpen(left));
    return roots.map((root) => this.project(root)).filter((project) => project.has(file));
  }

  /** The program in which to understand a file. */
  projectFor(file: string): Project {
    return this.projectsOf(file)[0] ?? this.project(file);
  }

  /** The programs that the open documents belong to. An include brings in its roots only when none of them is open. */
  openProjects(): Project[] {
    const roots = [...this.files.buffers.keys()].flatMap((file) => {
      if (isReadOnlyCopy(file)) return [];
      const all = this.graph.rootsOf(file);
      const open = all.filter((root) => this.files.buffers.has(root));
      return open.length > 0 ? open : all;
    });
    return [...new Set(roots)].map((root) => this.project(root));
  }

  /** The file of a document. Where it is open twice, through a link, the one that is asked about counts. */
  fileOf(uri: string): string {
    const [file, document] = [this.files.pathOf(uri), this.documents.get(uri)];
    if (document && this.files.buffers.get(file) !== document) this.textChanged(document);
    return file;
  }

  private folderOf(file: string): string | undefined {
    return this.folders
      .filter((folder) => file.startsWith(path.join(folder, path.sep)))
      .sort((left, right) => right.length - left.length)[0];
  }

  private settingsFor(root: string): Settings {
    const folder = this.folderOf(root);
    const base = folder ?? (isOnDisk(root) ? path.dirname(root) : (this.folders[0] ?? process.cwd()));
    const settings = this.folderSettings.get(folder ?? '') ?? this.settings;
    return { ...settings, includePaths: resolveIncludePaths(settings.includePaths ?? [], base) };
  }

  private textChanged(document: TextDocument): void {
    const file = this.files.pathOf(document.uri);
    this.files.open(document);
    if (!isReadOnlyCopy(file) && !this.lazyGraph?.agreesWith(file, document.getText())) this.lazyGraph = undefined;
    for (const [root, project] of this.projects) {
      if (project.has(file) || project.assembly.includes.some((include) => include.path === undefined))
        this.projects.delete(root);
    }
    this.changed.fire('text');
  }

  private forgetPrograms(): void {
    const inUse = [...this.projects.values()];
    this.files.keepOnly((file) => inUse.some((project) => project.has(file)));
    this.lazyGraph = undefined;
    this.projects.clear();
    this.lineCache.clear();
    this.changed.fire('world');
  }
}
