import * as vscode from 'vscode';

/**
 * Breaks up `[text](command:...)`, which a notification would turn into a link, so that a file's name cannot inject
 * one.
 */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

export function showError(message: string): undefined {
  void vscode.window.showErrorMessage(withoutLinks(message));
  return undefined;
}

export function showWarning(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showWarningMessage(withoutLinks(message), ...buttons);
}

export function showInformation(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showInformationMessage(withoutLinks(message), ...buttons);
}

/** Lenses and lists turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

/** Whether a file is on disk, where the assembler and the emulator read it. If it is not, this shows an error. */
export function isRunnable(file: vscode.Uri): boolean {
  if (file.scheme !== 'file')
    showError(
      file.scheme === 'untitled'
        ? 'Save the file first.'
        : 'Building and running need a file on disk. Save a copy first.',
    );
  return file.scheme === 'file';
}
