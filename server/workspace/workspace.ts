import path from 'node:path';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Emitter, TextDocuments } from 'vscode-languageserver/node';
import { LineCache } from '../../core/assembler/parse/line-cache';
import { combine } from '../../platform/configuration';
import { fileIdentity } from '../../platform/file-identity';
import { resolveIncludePaths } from '../../platform/include-paths';
import type { ListedProgram } from '../../platform/project-file';
import type { ProgramId } from '../protocol';
import { Files } from './files';
import { IncludeGraph } from './include-graph';
import { type DeepDiagnostics, type ProgramSettings, Project } from './project';
import { ProjectFiles } from './project-files';
import { Roots } from './roots';
import { findSources } from './scan';
import { readSettings, type Settings } from './settings';
import { identityOf, isInside, isOnDisk, isReadOnlyCopy, spellingIn } from './uris';

/** The open documents, the programs that they belong to, and the settings for those. */
export class Workspace {
  readonly documents = new TextDocuments(TextDocument);
  readonly files = new Files();
  /** `text`: only a buffer's text changed. `world`: files, folders or settings did. */
  readonly changed = new Emitter<'text' | 'world'>();
  /** Fires when the open programs have been checked anew. */
  readonly checked = new Emitter<void>();
  /** Fires with a folder that has too many files to search them all. */
  readonly scanStopped = new Emitter<string>();
  /** Settles once the first settings are in. */
  ready: Promise<unknown> = Promise.resolve();
  projectFiles = new ProjectFiles(this.files);
  private folders: readonly { spelling: string; identity: string }[] = [];
  private settings = readSettings(undefined).settings;
  private folderSettings: ReadonlyMap<string, Settings> = new Map();
  private chosen: readonly { root: string; name: string | undefined }[] = [];
  private scanned: readonly string[] | undefined;
  private lazyRoots: Roots | undefined;
  private readonly lineCache = new LineCache();
  private readonly projects = new Map<string, Project>();
  /** For each root, the deep diagnostics of its previous version, to show until the next analysis is done. */
  private readonly earlierDiagnostics = new Map<string, DeepDiagnostics | undefined>();

  constructor() {
    this.documents.onDidOpen(({ document }) => {
      if (this.files.open(document)) this.forgetPrograms();
      this.lazyRoots = undefined;
    });
    this.documents.onDidChangeContent(({ document }) => this.textChanged(document));
    this.documents.onDidClose(({ document }) => {
      this.files.close(document);
      this.forgetPrograms();
      this.earlierDiagnostics.delete(this.files.pathOf(document.uri));
    });
    // Saving can change a file's encoding.
    this.documents.onDidSave(() => this.forgetPrograms());
  }

  setFolders(uris: readonly string[]): void {
    const spellings = uris.flatMap((uri) => spellingIn(uri) ?? []);
    this.folders = spellings.map((spelling) => ({ spelling, identity: fileIdentity(spelling) }));
    this.files.folderUris = uris;
    this.diskChanged();
  }

  setSettings(settings: Settings, byFolderUri: ReadonlyMap<string, Settings> = new Map()): void {
    this.settings = settings;
    this.folderSettings = new Map([...byFolderUri].map(([uri, own]) => [spellingIn(uri) ?? uri, own]));
    this.forgetPrograms();
  }

  /** The programs that the user picked, the latest first. */
  choose(programs: readonly ProgramId[]): void {
    this.chosen = programs.map(({ rootUri, name }) => ({ root: identityOf(rootUri), name }));
    this.forgetPrograms();
  }

  diskChanged(): void {
    this.scanned = undefined;
    this.forgetPrograms();
  }

  get roots(): Roots {
    if (this.lazyRoots) return this.lazyRoots;
    const { files, projectFiles } = this;
    const graph = new IncludeGraph(this.candidates(), files, (root) => {
      const entries = projectFiles.entriesOf(root);
      return (entries.length > 0 ? entries : [undefined]).map((entry) => this.settingsFor(root, entry).includePaths);
    });
    const chosen = this.chosen.map(({ root }) => root);
    return (this.lazyRoots = new Roots(graph, files, projectFiles, chosen, (root) => this.project(root).assembly));
  }

  /** The program of a root, built in the configuration that is in use for it. */
  project(root: string): Project {
    const project = this.projects.get(root) ?? this.build(root, this.lineCache);
    this.projects.set(root, project);
    return project;
  }

  /** Like `project`, but a program that has to be built is not cached. */
  temporaryProject(root: string): Project {
    return this.projects.get(root) ?? this.build(root, new LineCache());
  }

  /** The program that a file belongs to. A file that is only included in skipped branches is built by itself. */
  projectFor(file: string): Project {
    return this.project(this.roots.of(file).find((root) => this.project(root).has(file)) ?? file);
  }

  /** The programs that the open documents belong to. */
  openProjects(): Project[] {
    const roots = this.openFiles().flatMap((file) => this.roots.checkedFor(file));
    return [...new Set(roots)].map((root) => this.project(root));
  }

  openFiles(): string[] {
    return [...this.files.buffers.keys()].filter((file) => !isReadOnlyCopy(file));
  }

  /** The file of a document. If the file is open twice, through a link, this document's text becomes the one in use. */
  fileOf(uri: string): string {
    const [file, document] = [this.files.pathOf(uri), this.documents.get(uri)];
    if (document && this.files.buffers.get(file) !== document) this.textChanged(document);
    return file;
  }

  /** The workspace folder that holds a file, as the client spells it. */
  folderOf(file: string): string | undefined {
    const spelt = this.files.names.spellingOf(file);
    return this.folders
      .filter(({ spelling, identity }) => isInside(spelt, spelling) || isInside(file, identity))
      .map(({ spelling }) => spelling)
      .sort((left, right) => right.length - left.length)[0];
  }

  private scan(folder: string): readonly string[] {
    const { sources, isComplete } = findSources(folder);
    if (!isComplete) this.scanStopped.fire(folder);
    return sources;
  }

  /** The files that may be roots. */
  private candidates(): Set<string> {
    const { files } = this;
    const open = this.openFiles();
    this.scanned ??= this.folders.flatMap(({ spelling }) => this.scan(spelling));
    // A file opened on its own may be included from beside it, or from the folder above.
    const loose = open.filter((file) => isOnDisk(file) && !this.folderOf(file)).map((file) => files.directoryOf(file));
    const nearby = [...new Set(loose.flatMap((folder) => [folder, path.dirname(folder)]))].flatMap(
      (folder) => findSources(folder, 0).sources,
    );
    const listed = open.flatMap((file) => this.projectFiles.serving(file)?.programs ?? []);
    const identify = (spelling: string): string => files.names.add(spelling);
    return new Set([
      ...listed.map(({ main }) => identify(main)),
      ...[...this.scanned, ...nearby].map(identify).filter((file) => !files.summaryOf(file).isForeign),
      ...open,
    ]);
  }

  private build(root: string, cache: LineCache): Project {
    const entries = this.projectFiles.entriesOf(root);
    const name = this.chosen.find((program) => program.root === root)?.name;
    const listed = entries.find((entry) => entry.name === name) ?? entries.at(0);
    return new Project(root, this.files, this.settingsFor(root, listed), cache, this.earlierDiagnostics.get(root));
  }

  private settingsFor(root: string, listed: ListedProgram | undefined): ProgramSettings {
    const folder = this.folderOf(root);
    const base =
      folder ?? (isOnDisk(root) ? this.files.directoryOf(root) : (this.folders.at(0)?.spelling ?? process.cwd()));
    const settings = this.folderSettings.get(folder ?? '') ?? this.settings;
    const includePaths = resolveIncludePaths(settings.includePaths ?? [], base);
    return { ...settings, ...combine(listed, { ...settings, includePaths }), listed };
  }

  private textChanged(document: TextDocument): void {
    const file = this.files.pathOf(document.uri);
    if (this.files.open(document)) this.forgetPrograms();
    if (!isReadOnlyCopy(file) && !this.lazyRoots?.graph.agreesWith(file, document.getText()))
      this.lazyRoots = undefined;
    for (const [root, project] of this.projects) {
      if (project.has(file) || project.assembly.includes.some((include) => include.path === undefined))
        this.retire(root, project);
    }
    this.changed.fire('text');
  }

  private retire(root: string, project: Project): void {
    project.retire();
    this.earlierDiagnostics.set(root, project.latestDeepDiagnostics);
    this.projects.delete(root);
  }

  private forgetPrograms(): void {
    const inUse = [...this.projects.values()];
    this.files.keepOnly((file) => inUse.some((project) => project.has(file)));
    this.files.forgetSpellings();
    this.projectFiles = new ProjectFiles(this.files);
    this.lazyRoots = undefined;
    for (const [root, project] of this.projects) this.retire(root, project);
    this.lineCache.clear();
    this.changed.fire('world');
  }
}
