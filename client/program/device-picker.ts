import * as vscode from 'vscode';
import { DEVICES } from '../../core/devices/catalog';
import type { Device } from '../../core/devices/device';
import { bankSummary, peripheralNames, romRange } from '../../core/reference/device-summary';
import { PROJECT_FILE } from '../../platform/project-file';
import { prepareFilesOf } from '../encodings/opening';
import type { LanguageServer } from '../language-server';
import { showError } from '../messages';
import type { ActiveProgram } from './active-program';
import { settingsTarget } from '../settings';

/** `fitting` names the devices that suit an image, the best first. */
export async function pickDevice(
  placeHolder: string,
  current?: string,
  fitting: readonly string[] = [],
): Promise<Device | undefined> {
  const items = DEVICES.map((device) => ({
    device,
    label: device.name,
    description: [device.name === current && '(current)', device.generic && 'generic core,', `ROM ${romRange(device)}`]
      .filter(Boolean)
      .join(' '),
    detail: [
      `ports ${device.ports.map(({ name }) => name).join('')}`,
      ...peripheralNames(device),
      bankSummary(device) && `banks: ${bankSummary(device)}`,
    ]
      .filter(Boolean)
      .join(' · '),
  }));
  const heading = (label: string): vscode.QuickPickItem & { device?: Device } => ({
    label,
    kind: vscode.QuickPickItemKind.Separator,
  });
  const first = fitting.flatMap((name) => items.filter(({ label }) => label === name));
  const others = items.filter((item) => !first.includes(item));
  const offered = first.length > 0 ? [heading('fit this image'), ...first, heading('others'), ...others] : items;
  return (await vscode.window.showQuickPick(offered, { placeHolder, matchOnDetail: true }))?.device;
}

const isProjectFile = (uri: string | undefined): boolean => uri?.endsWith(`/${PROJECT_FILE}`) ?? false;

/** Changes what decides the device: st6.json, else `.vers`, else the setting. */
async function selectDevice(active: ActiveProgram, server: LanguageServer): Promise<void> {
  const before = await active.current();
  const device = await pickDevice(
    before?.deviceAt
      ? `The device to name in ${isProjectFile(before.deviceAt.uri) ? PROJECT_FILE : '.vers'}`
      : 'The device for sources without .vers',
    before?.device,
  );
  if (!device) return;
  const name = device.name.toLowerCase();
  const at = (await active.current())?.deviceAt;
  if (at) {
    const edit = new vscode.WorkspaceEdit();
    edit.replace(vscode.Uri.parse(at.uri), new vscode.Range(at.line, at.start, at.line, at.end), `"${name}"`);
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(at.uri));
    // st6.json is read from disk, so it has to be saved after the edit, and that must not save the user's other
    // changes.
    if (isProjectFile(at.uri) && document.isDirty) return showError(`Save ${PROJECT_FILE} first.`);
    await prepareFilesOf(edit, server.codePageOf);
    await vscode.workspace.applyEdit(edit);
    if (isProjectFile(at.uri)) await document.save();
  } else {
    const file = vscode.window.activeTextEditor?.document.uri;
    const inFolder = settingsTarget(file) === vscode.ConfigurationTarget.Workspace;
    await vscode.workspace
      .getConfiguration('st6', file)
      .update(
        'device',
        name,
        inFolder ? vscode.ConfigurationTarget.WorkspaceFolder : vscode.ConfigurationTarget.Global,
      );
  }
}

export function registerDevicePicker(active: ActiveProgram, server: LanguageServer): vscode.Disposable[] {
  return [vscode.commands.registerCommand('st6.selectDevice', () => selectDevice(active, server))];
}
