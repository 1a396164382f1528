import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { LANGUAGE } from '../language';

const SETTING = 'internalConsoleOptions';

/**
 * VS Code opens an empty Debug Console, which takes room from the board. These attributes keep it closed until there is
 * output, unless the user has set that option.
 */
export function consoleAttributes(configuration: vscode.DebugConfiguration): object {
  const setting = vscode.workspace.getConfiguration('debug').inspect(SETTING);
  const chosen: unknown = configuration[SETTING] ?? setting?.workspaceValue ?? setting?.globalValue;
  return chosen === undefined ? { [SETTING]: 'neverOpen', opensConsoleOnOutput: true } : {};
}

/** Opens the console at a session's first output only, so that it stays closed if the user closes it. */
export function registerConsoleOpening(): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory(LANGUAGE, {
    createDebugAdapterTracker({ configuration }) {
      let isWaiting = configuration.opensConsoleOnOutput === true;
      return {
        onDidSendMessage({ event }: Partial<DebugProtocol.Event>) {
          if (!isWaiting || event !== 'output') return;
          isWaiting = false;
          void vscode.commands.executeCommand('workbench.panel.repl.view.focus', { preserveFocus: true });
        },
      };
    },
  });
}
