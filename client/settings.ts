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

/** The same settings, as flags of the `st6` command. */
export function sourceFlags(file: vscode.Uri): string[] {
  const { defaultDevice, includePaths, defines } = buildSettings(file);
  return [
    ...(defaultDevice ? [`--default-device=${defaultDevice}`] : []),
    ...includePaths.map((folder) => `--include=${folder}`),
    ...Object.entries(defines).map(([name, value]) => `--define=${name}=${value}`),
  ];
}

export function settingsTarget(file: vscode.Uri | undefined): vscode.ConfigurationTarget {
  return file && vscode.workspace.getWorkspaceFolder(file)
    ? vscode.ConfigurationTarget.Workspace
    : vscode.ConfigurationTarget.Global;
}
