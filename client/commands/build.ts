import path from 'node:path';
import * as vscode from 'vscode';
import { activeSource } from '../program/active-program';
import { saveSources } from '../program/saving';
import type { Cli } from '../cli';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { isRunnable, showError } from '../messages';
import { baseFolder, programFlags } from '../settings';
import { buildTerminal } from './build-terminal';

const FLAG_PROPERTIES = ['output', 'bin', 'listing', 'symbols', 'fill', 'device'] as const;

type BuildDefinition = vscode.TaskDefinition & { readonly program: string } & Partial<
    Record<(typeof FLAG_PROPERTIES)[number] | 'programName', string>
  >;

/** `settingsOf` picks the folder whose settings count. */
function buildTask(
  cli: Cli,
  definition: BuildDefinition,
  settingsOf: vscode.Uri,
  scope: vscode.WorkspaceFolder | vscode.TaskScope,
  name: string,
): vscode.Task {
  const execution = new vscode.CustomExecution(async (resolved) => {
    const flags = FLAG_PROPERTIES.flatMap((property) =>
      resolved[property] === undefined ? [] : [`--${property}=${resolved[property]}`],
    );
    const args = ['build', ...programFlags(settingsOf, resolved.programName), ...flags];
    if (resolved.strict) args.push('--strict');
    // Without a workspace folder, run from elsewhere so that paths are printed in full. The problem matcher could not
    // resolve relative ones.
    const cwd = vscode.workspace.getWorkspaceFolder(settingsOf) ? baseFolder(settingsOf) : path.dirname(cli.script);
    return buildTerminal(cli, [...args, '--', resolved.program], cwd);
  });
  const task = new vscode.Task(definition, scope, name, LANGUAGE, execution, '$st6');
  task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true, echo: false, showReuseMessage: false };
  return task;
}

function taskFor(cli: Cli, { root, name }: Awaited<ReturnType<LanguageServer['programOf']>>): vscode.Task {
  const folder = vscode.workspace.getWorkspaceFolder(root);
  const program = folder ? path.relative(folder.uri.fsPath, root.fsPath).replaceAll(path.sep, '/') : root.fsPath;
  return buildTask(
    cli,
    { type: LANGUAGE, program, ...(name === undefined ? {} : { programName: name }) },
    root,
    folder ?? vscode.TaskScope.Workspace,
    `build ${name ?? (folder ? program : path.basename(program))}`,
  );
}

export function registerBuild(cli: Cli, server: LanguageServer): vscode.Disposable[] {
  const provider: vscode.TaskProvider = {
    async provideTasks() {
      const open = vscode.workspace.textDocuments.filter(
        ({ languageId, uri }) => languageId === LANGUAGE && uri.scheme === 'file',
      );
      const programs = await Promise.all(open.map(({ uri }) => server.programOf(uri)));
      return [...new Map(programs.map((one) => [one.root.toString(), one])).values()].map((one) => taskFor(cli, one));
    },
    resolveTask({ definition, scope = vscode.TaskScope.Workspace, name }) {
      const folder = typeof scope === 'object' ? scope : vscode.workspace.workspaceFolders?.[0];
      return folder && typeof definition.program === 'string'
        ? buildTask(cli, definition as BuildDefinition, folder.uri, scope, name)
        : undefined;
    },
  };

  const build = async (chosen?: vscode.Uri): Promise<void> => {
    const file = chosen ?? activeSource()?.uri;
    if (!file) return showError('Open an ST6 source to build.');
    if (!isRunnable(file)) return;
    // Always save first, whatever the task settings say, so that the chip gets the program that is on the screen.
    if (!(await saveSources(server, file))) return showError('A source could not be saved, so nothing was built.');
    await vscode.tasks.executeTask(taskFor(cli, await server.programOf(file)));
  };

  return [vscode.tasks.registerTaskProvider(LANGUAGE, provider), vscode.commands.registerCommand('st6.build', build)];
}
