import path from 'node:path';

/** Folders from the setting `st6.includePaths`, which may be relative to the workspace folder. */
export function resolveIncludePaths(folders: readonly string[], base: string): string[] {
  return folders.map((folder) => path.resolve(base, folder.replaceAll('${workspaceFolder}', base)));
}
