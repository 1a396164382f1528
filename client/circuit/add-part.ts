import path from 'node:path';
import * as vscode from 'vscode';
import { EMPTY_CIRCUIT, withPart } from '../../core/circuit/add-part';
import { parseCircuit } from '../../core/circuit/circuit';
import { DEFAULT_DEVICE } from '../../core/devices/catalog';
import type { Device } from '../../core/devices/device';
import { InputError } from '../../core/text/input-error';
import { PlacedError } from '../../core/text/json';
import { isFile } from '../../platform/file-identity';
import { writeFiles } from '../../platform/write-file';
import { activeSession } from '../debugging/debugging';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { isRunnable, showError } from '../messages';
import { circuitOf, deviceFor, isCircuitFile } from './owner';
import { PartQuestions } from './questions';

/**
 * Finds the circuit to add to. The board is not a text editor, so when it has the focus, any visible source or circuit
 * file counts.
 */
async function chosenCircuit(server: LanguageServer): Promise<{ file: string; device: Device } | undefined> {
  const document = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors]
    .map((editor) => editor?.document)
    .find((candidate) => candidate && (candidate.languageId === LANGUAGE || isCircuitFile(candidate.uri)));
  if (!document) return showError('Open an ST6 source or its circuit file first.');
  if (!isCircuitFile(document.uri)) return isRunnable(document.uri) ? circuitOf(document.uri, server) : undefined;
  return { file: document.fileName, device: (await deviceFor(document.fileName, server)) ?? DEFAULT_DEVICE };
}

async function currentText(file: string): Promise<string> {
  const text = isFile(file) ? (await vscode.workspace.openTextDocument(file)).getText() : '';
  return text.trim() ? text : EMPTY_CIRCUIT;
}

async function addPart(server: LanguageServer): Promise<void> {
  const chosen = await chosenCircuit(server);
  if (!chosen) return;
  const { file, device } = chosen;
  const circuit = parseCircuit(await currentText(file), file, device);
  const part = await new PartQuestions(circuit, device, path.dirname(file)).ask();
  if (!part) return;
  const text = withPart(await currentText(file), file, part);
  try {
    parseCircuit(text, file, device);
  } catch (error) {
    // Drop the line and column, since they refer to a text that is never shown.
    throw error instanceof PlacedError ? new InputError(`The part was not added: ${error.problem}`) : error;
  }
  if (!isFile(file)) writeFiles([{ file, content: EMPTY_CIRCUIT }]);
  const { document } = await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false });
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), text);
  await vscode.workspace.applyEdit(edit);
  await document.save();
  if (activeSession()) void vscode.window.showInformationMessage('Restart the program to see the part on the board.');
}

export function registerAddPart(server: LanguageServer): vscode.Disposable {
  return vscode.commands.registerCommand('st6.addPart', () =>
    addPart(server).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      showError(error.message);
    }),
  );
}
