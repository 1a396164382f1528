import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { PROJECT_FILE } from '../../platform/project-file';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';

const LONGEST_SAVE_MS = 10_000;
const POLL_MS = 20;

/**
 * Waits while VS Code saves all files, but not for ever, since a save may fail.
 * `document.save()` cannot do that: it may return at once if a save is under way.
 */
export async function savesFinished(): Promise<void> {
  const deadline = Date.now() + LONGEST_SAVE_MS;
  const isUnsaved = ({ isDirty, uri }: vscode.TextDocument): boolean => isDirty && uri.scheme === 'file';
  while (vscode.workspace.textDocuments.some(isUnsaved) && Date.now() < deadline) await setTimeout(POLL_MS);
}

/** Returns whether all could be saved. */
export async function saveDocuments(matters: (document: vscode.TextDocument) => boolean): Promise<boolean> {
  const unsaved = vscode.workspace.textDocuments
    .filter(({ isDirty, isUntitled }) => isDirty && !isUntitled)
    .filter(matters);
  return !(await Promise.all(unsaved.map((document) => document.save()))).includes(false);
}

/** The root and the includes of the program that a source belongs to. */
export async function sourcesOf(server: LanguageServer, file: vscode.Uri): Promise<vscode.Uri[]> {
  const program = await server.ask('st6/program', { uri: file.toString() });
  return program?.fileUris.map((uri) => vscode.Uri.parse(uri)) ?? [];
}

/** Saves all that a build of this source may read. */
export async function saveSources(server: LanguageServer, file: vscode.Uri): Promise<boolean> {
  const included = await sourcesOf(server, file);
  return saveDocuments(
    ({ languageId, uri }) =>
      languageId === LANGUAGE ||
      path.posix.basename(uri.path) === PROJECT_FILE ||
      included.some((other) => other.toString() === uri.toString()),
  );
}
