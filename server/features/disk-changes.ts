import path from 'node:path';
import { DidChangeWatchedFilesNotification } from 'vscode-languageserver/node';
import { fileName } from '../../core/text/source-file';
import { DiskWatcher } from '../workspace/disk-watcher';
import { isOnDisk } from '../workspace/files';
import type { Feature } from './feature';

export const diskChanges: Feature = ({ connection, workspace, client }) => {
  let includedNames = new Set<string>();
  let watched = new Set<string>();
  let registered = false;
  const watcher = new DiskWatcher(
    (name) => /\.(asm|st6)$/i.test(name) || includedNames.has(name.toLowerCase()),
    () => workspace.diskChanged(),
  );
  connection.onDidChangeWatchedFiles(() => watcher.notice());

  workspace.checked.event(() => {
    const projects = workspace.openProjects();
    includedNames = new Set(
      projects.flatMap(({ assembly }) =>
        assembly.includes.flatMap(({ name }) =>
          [fileName(name), name.split(/[\\/]/)[0]].map((part) => part.toLowerCase()),
        ),
      ),
    );
    const folders = projects.flatMap(({ assembly, settings }) => [
      ...[...assembly.files.keys()].filter(isOnDisk).map((file) => path.dirname(file)),
      ...(settings.includePaths ?? []),
    ]);
    // An include that went away may come back to a folder that holds no other.
    const isMissing = projects.some(({ assembly }) => assembly.includes.some((include) => include.path === undefined));
    watched = new Set([...folders, ...(isMissing ? watched : [])]);
    watcher.watchOnly(watched);

    // A new root anywhere in the workspace can claim an open include.
    if (registered || projects.length === 0 || !client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    registered = true;
    connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*.{asm,ASM,Asm,st6,ST6}' }] })
      .catch(() => undefined);
  });
  return {};
};
