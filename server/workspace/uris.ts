import path from 'node:path';
import { URI } from 'vscode-uri';
import { fileIdentity } from '../../platform/file-identity';

/** The path as the client spells it. Undefined for a document that is on no disk. */
export function spellingIn(uri: string): string | undefined {
  return /^file:/i.test(uri) ? path.resolve(URI.parse(uri).fsPath) : undefined;
}

/** A file on disk is known by its real path, and any other document by its URI. */
export function identityOf(uri: string): string {
  const spelling = spellingIn(uri);
  return spelling === undefined ? uri : fileIdentity(spelling);
}

export function isOnDisk(file: string): boolean {
  return path.isAbsolute(file);
}

export function isInside(file: string, folder: string): boolean {
  return file.startsWith(path.join(folder, path.sep));
}

/**
 * A file's URI, built on the client's own URI for the nearest workspace folder, because clients differ in what they
 * escape.
 */
export function uriBelow(folderUris: readonly string[], file: string): string {
  const [nearest] = folderUris
    .flatMap((uri) => {
      const folder = spellingIn(uri);
      return folder !== undefined && isInside(file, folder) ? [{ uri, rest: path.relative(folder, file) }] : [];
    })
    .sort((left, right) => left.rest.length - right.rest.length);
  if (!nearest) return URI.file(file).toString();
  return nearest.uri.replace(/\/?$/, '') + URI.file(`/${nearest.rest}`).toString().slice('file://'.length);
}

/**
 * Whether a document is a copy from git or a debugger. Its includes cannot be found and it cannot be edited, so it is
 * not checked.
 */
export function isReadOnlyCopy(file: string): boolean {
  return /^(git\w*|debug):/.test(file);
}
