import * as vscode from 'vscode';
import { activeFile, isImage } from '../commands/documents';
import type { LanguageServer } from '../language-server';
import { isRunnable, showError } from '../messages';
import { sourceInSight } from '../program/active-program';
import { saveDocuments, saveSources, sourcesOf } from '../program/saving';
import { type BuildSettings, buildSettings } from '../settings';

/** The program that is searched, as it was when the search began. */
export interface SearchedProgram {
  /** A root source, or an image. */
  readonly root: vscode.Uri;
  /** In st6.json. */
  readonly name: string | undefined;
  readonly settings: BuildSettings;
  /** Empty for an image. */
  readonly sources: readonly vscode.Uri[];
}

/** The file that a menu names, or else the one in hand. */
export function chosenFile(chosen: unknown): vscode.Uri | undefined {
  if (chosen instanceof vscode.Uri) return chosen;
  const open = activeFile();
  const file = open && isImage(open) ? open : sourceInSight()?.uri;
  return file ?? showError('Open an ST6 source or a dump to search.');
}

/** Saves the program with its circuit and scenarios, since the search reads them from disk. */
export async function prepareTarget(file: vscode.Uri, server: LanguageServer): Promise<SearchedProgram | undefined> {
  if (!isRunnable(file)) return undefined;
  const isSaved =
    (isImage(file) || (await saveSources(server, file))) &&
    (await saveDocuments(({ uri }) => /(\.circuit|\.stimulus|\/st6)\.json$/i.test(uri.path)));
  if (!isSaved) return showError('A file could not be saved, so nothing was searched.');
  if (isImage(file)) return { root: file, name: undefined, settings: buildSettings(file), sources: [] };
  // The server knows the program of an open document.
  await vscode.workspace.openTextDocument(file);
  const { root, name } = await server.programOf(file);
  return { root, name, settings: buildSettings(root), sources: [root, ...(await sourcesOf(server, file))] };
}
