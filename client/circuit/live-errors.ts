import * as vscode from 'vscode';
import { parseCircuit } from '../../core/circuit/circuit';
import type { Device } from '../../core/devices/device';
import { PlacedError } from '../../core/text/json';
import type { LanguageServer } from '../language-server';
import { deviceFor, isCircuitFile } from './owner';

function errorsIn(document: vscode.TextDocument, device: Device): vscode.Diagnostic[] {
  try {
    parseCircuit(document.getText(), document.fileName, device);
    return [];
  } catch (error) {
    if (!(error instanceof PlacedError)) throw error;
    const { line, start, end } = error.span;
    const message = error.problem.replace(/^./, (first) => first.toUpperCase());
    return [Object.assign(new vscode.Diagnostic(new vscode.Range(line, start, line, end), message), { source: 'st6' })];
  }
}

/** Checks open circuit files. The JSON schema can check their keys, but the pins depend on the program's device. */
export function registerCircuitErrors(server: LanguageServer): vscode.Disposable[] {
  const errors = vscode.languages.createDiagnosticCollection('st6-circuit');
  const check = async (document: vscode.TextDocument): Promise<void> => {
    if (!isCircuitFile(document.uri)) return;
    const device = await deviceFor(document.fileName, server);
    errors.set(document.uri, device && !document.isClosed ? errorsIn(document, device) : undefined);
  };
  const checkAll = (): void => vscode.workspace.textDocuments.forEach((document) => void check(document));
  checkAll();
  return [
    errors,
    vscode.workspace.onDidOpenTextDocument(check),
    vscode.workspace.onDidChangeTextDocument(({ document }) => check(document)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => errors.delete(uri)),
    server.onDidChangePrograms(checkAll),
  ];
}
