import { homedir } from 'node:os';
import path from 'node:path';
import * as vscode from 'vscode';
import { activeSource } from '../program/active-program';
import type { Cli } from '../cli';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { isRunnable, showError } from '../messages';
import { sourceFlags } from '../settings';

const FLAG_PROPERTIES = ['output', 'bin', 'listing', 'symbols', 'fill', 'device'] as const;

type BuildDefinition = vscode.TaskDefinition & { readonly program: string } & Partial<
    Record<(typeof FLAG_PROPERTIES)[number], string>
  >;

/** `settingsOf` picks the folder whose settings count. */
function buildTask(
  cli: Cli,
  definition: BuildDefinition,
  settingsOf: vscode.Uri,
  scope: vscode.WorkspaceFolder | vscode.TaskScope,
  name: string,
): vscode.Task {
  const flags = FLAG_PROPERTIES.flatMap((property) =>
    definition[property] === undefined ? [] : [`--${property}=${definition[property]}`],
  );
  const execution = cli.execution(
    ['build', ...sourceFlags(settingsOf), ...flags, '--', definition.program],
    typeof scope === 'object' ? scope.uri.fsPath : homedir(),
  );
  const task = new vscode.Task(definition, scope, name, LANGUAGE, execution, '$st6');
  task.group = vscode.TaskGroup.Build;
  task.presentationOptions = { clear: true, echo: false, showReuseMessage: false };
  return task;
}

/** A window without a folder refuses to start a task in any other folder than the user's home. */
function taskFor(cli: Cli, root: vscode.Uri): vscode.Task {
  const folder = vscode.workspace.getWorkspaceFolder(root);
  const program = folder ? path.relative(folder.uri.fsPath, root.fsPath).replaceAll(path.sep, '/') : root.fsPath;
  return buildTask(
    cli,
    { type: LANGUAGE, program },
    root,
    folder ?? vscode.TaskScope.Workspace,
    `build ${folder ? program : path.basename(program)}`,
  );
}

export function registerBuild(cli: Cli, server: LanguageServer): vscode.Disposable[] {
  const provider: vscode.TaskProvider = {
    async provideTasks() {
      const open = vscode.workspace.textDocuments.filter(
        ({ languageId, uri }) => languageId === LANGUAGE && uri.scheme === 'file',
      );
      const roots = await Promise.all(open.map(({ uri }) => server.rootOf(uri)));
      return [...new Map(roots.map((root) => [root.toString(), root])).values()].map((root) => taskFor(cli, root));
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
    // What is burnt must be what is on the screen, whatever the task settings say.
    const unsaved = vscode.workspace.textDocuments.filter(
      ({ isDirty, isUntitled, languageId }) => isDirty && !isUntitled && languageId === LANGUAGE,
    );
    if ((await Promise.all(unsaved.map((document) => document.save()))).includes(false))
      return showError('A source could not be saved, so nothing was built.');
    await vscode.tasks.executeTask(taskFor(cli, await server.rootOf(file)));
  };

  return [vscode.tasks.registerTaskProvider(LANGUAGE, provider), vscode.commands.registerCommand('st6.build', build)];
}
