import path from 'node:path';
import * as vscode from 'vscode';
import { resolveIncludePaths } from '../platform/include-paths';

/** The settings that shape a build, under the names of the launch attributes. */
export interface BuildSettings {
  readonly defaultDevice: string | undefined;
  readonly includePaths: readonly string[];
  readonly defines: Readonly<Record<string, string | number>>;
  readonly clock: string | number | undefined;
}

export function baseFolder(file: vscode.Uri): string {
  return vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? path.dirname(file.fsPath);
}

export function buildSettings(file: vscode.Uri): BuildSettings {
  const settings = vscode.workspace.getConfiguration('st6', file);
  return {
    defaultDevice: settings.get<string>('device') || undefined,
    includePaths: resolveIncludePaths(settings.get<string[]>('includePaths') ?? [], baseFolder(file)),
    defines: { ...settings.get<BuildSettings['defines']>('defines') },
    clock: settings.get<string>('clock') || undefined,
  };
}

/**
 * The flags that pass the editor's settings to the `st6` command, and name the entry of st6.json that overrides them.
 */
export function programFlags(settingsOf: vscode.Uri, programName: string | undefined): string[] {
  return [
    `--editor-settings=${JSON.stringify(buildSettings(settingsOf))}`,
    ...(programName === undefined ? [] : [`--program=${programName}`]),
  ];
}

export function settingsTarget(file: vscode.Uri | undefined): vscode.ConfigurationTarget {
  return file && vscode.workspace.getWorkspaceFolder(file)
    ? vscode.ConfigurationTarget.Workspace
    : vscode.ConfigurationTarget.Global;
}
