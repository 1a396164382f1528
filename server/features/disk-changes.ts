import path from 'node:path';
import { DidChangeWatchedFilesNotification } from 'vscode-languageserver/node';
import { fileName } from '../../core/text/source-file';
import { followName } from '../../platform/file-names';
import { PROJECT_FILE } from '../../platform/project-file';
import { DiskWatcher } from '../workspace/disk-watcher';
import type { Project } from '../workspace/project';
import { isSourceName } from '../workspace/scan';
import { isInside, isOnDisk } from '../workspace/uris';
import type { Workspace } from '../workspace/workspace';
import type { Feature } from './feature';

/**
 * The folders in which an include is, or would appear. For a missing folder, its nearest existing parent is watched.
 */
function includeFolders({ files }: Workspace, { root, assembly, settings }: Project): string[] {
  const own = [...assembly.files.keys()].filter(isOnDisk);
  const missing = new Map(
    assembly.includes.filter((include) => include.path === undefined).map(({ name, at }) => [name, at.file]),
  );
  const awaited = [...missing].flatMap(([name, includer]) =>
    [files.directoryOf(includer), files.directoryOf(root), ...(settings.includePaths ?? [])]
      .filter(isOnDisk)
      .map((folder) => followName(path.resolve(folder, name.replaceAll('\\', '/')), folder).reached),
  );
  const beside = own.flatMap((file) => [path.dirname(file), files.directoryOf(file)]);
  return [...beside, ...(settings.includePaths ?? []), ...awaited];
}

/**
 * The folders in which st6.json is, or would appear: from the file's folder up to that of st6.json, or to the workspace
 * folder.
 */
function projectFolders(workspace: Workspace, file: string): string[] {
  const found = workspace.projectFiles.serving(file);
  const top = found ? path.dirname(found.path) : workspace.folderOf(file);
  if (top === undefined) return [];
  const folders = [top];
  for (
    let folder = workspace.files.directoryOf(file);
    folder !== top && isInside(folder, top);
    folder = path.dirname(folder)
  )
    folders.push(folder);
  return folders;
}

/** The names of the includes, and of the folders on the way to them. */
function namesOnTheWay({ assembly, settings }: Project): string[] {
  const paths = [...assembly.includes.map(({ name }) => name), ...(settings.includePaths ?? [])];
  return paths.flatMap((name) => name.toLowerCase().split(/[\\/]/));
}

export const diskChanges: Feature = ({ connection, workspace, client }) => {
  let awaitedNames = new Set<string>();
  let registered = false;
  const watcher = new DiskWatcher(
    (name) => isSourceName(name) || name === PROJECT_FILE || awaitedNames.has(fileName(name).toLowerCase()),
    () => workspace.diskChanged(),
  );
  connection.onDidChangeWatchedFiles(() => watcher.notice());

  workspace.checked.event(() => {
    const projects = workspace.openProjects();
    awaitedNames = new Set(projects.flatMap(namesOnTheWay));
    watcher.watchOnly(
      new Set([
        ...projects.flatMap((project) => includeFolders(workspace, project)),
        ...workspace.openFiles().flatMap((file) => projectFolders(workspace, file)),
      ]),
    );

    // Have the client watch the whole workspace too, since a new source anywhere may include a file that is open.
    if (registered || projects.length === 0 || !client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    registered = true;
    connection.client
      .register(DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: '**/*.{asm,ASM,Asm,st6,ST6}' }, { globPattern: `**/${PROJECT_FILE}` }],
      })
      .catch(() => undefined);
  });
  return {};
};
