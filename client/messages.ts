import * as vscode from 'vscode';

/** Notifications turn `[text](command:...)` into a link, so a file's name must not be able to spell one. */
export function inert(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

export function showError(message: string): undefined {
  void vscode.window.showErrorMessage(inert(message));
  return undefined;
}

export function showWarning(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showWarningMessage(inert(message), ...buttons);
}

export function showInformation(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showInformationMessage(inert(message), ...buttons);
}

/** Lenses and lists turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

/** The emulator and the assembler run beside the files, and read them from disk. */
export function isRunnable(file: vscode.Uri): boolean {
  if (file.scheme !== 'file')
    showError(
      file.scheme === 'untitled'
        ? 'Save the file first.'
        : 'Building and running need a file on disk. Save a copy first.',
    );
  return file.scheme === 'file';
}
