import path from 'node:path';
import * as vscode from 'vscode';
import { DEFAULT_DEVICE, findDevice } from '../../core/devices/catalog';
import type { Device } from '../../core/devices/device';
import { inFile } from '../../core/text/json';
import { CIRCUIT_SUFFIX, circuitBeside, circuitFileOf } from '../../platform/circuit-file';
import { isSameFile } from '../../platform/file-identity';
import { locateFile } from '../../platform/file-names';
import { findProjectFile, type ListedProgram, readPrograms } from '../../platform/project-file';
import type { LanguageServer } from '../language-server';

export const isCircuitFile = ({ scheme, fsPath }: vscode.Uri): boolean =>
  scheme === 'file' && fsPath.toLowerCase().endsWith(CIRCUIT_SUFFIX);

/** VS Code reads the file, because our own reader would bring the large detector of code pages into this bundle. */
async function listedAbove(folder: string): Promise<ListedProgram[]> {
  const file = findProjectFile(folder);
  if (file === undefined) return [];
  const text = (await vscode.workspace.openTextDocument(file)).getText();
  return inFile(file, text, () => readPrograms(file, text));
}

/** The circuit file of the program that a source belongs to, whether or not it exists yet. */
export async function circuitOf(source: vscode.Uri, server: LanguageServer): Promise<{ file: string; device: Device }> {
  const program = await server.ask('st6/program', { uri: source.toString() });
  const root = program ? vscode.Uri.parse(program.rootUri) : source;
  const listed = (await listedAbove(path.dirname(root.fsPath))).find(({ name }) => name === program?.name);
  return {
    file: circuitFileOf(root.fsPath, listed?.circuit) ?? circuitBeside(root.fsPath),
    device: (program && findDevice(program.device)) ?? DEFAULT_DEVICE,
  };
}

/** The device of the program that uses a circuit file. Undefined if there is no source to tell. */
export async function deviceFor(file: string, server: LanguageServer): Promise<Device | undefined> {
  const folder = path.dirname(file);
  // The language server reports a broken st6.json.
  const programs = await listedAbove(folder).catch(() => []);
  const listed = programs.find(({ circuit }) => circuit !== undefined && isSameFile(circuit, file));
  if (listed?.device) return listed.device;
  const name = path.basename(file).slice(0, -CIRCUIT_SUFFIX.length);
  const main = listed?.main ?? locateFile(`${name}.asm`, folder) ?? locateFile(`${name}.st6`, folder);
  const program = main && (await server.ask('st6/program', { uri: vscode.Uri.file(main).toString() }));
  return program ? findDevice(program.device) : undefined;
}
