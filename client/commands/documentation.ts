import * as vscode from 'vscode';

const FIRST_PAGE = 'tutorial.md';

interface PageItem extends vscode.QuickPickItem {
  readonly uri: vscode.Uri;
}

async function pageItem(folder: vscode.Uri, name: string): Promise<PageItem> {
  const uri = vscode.Uri.joinPath(folder, name);
  const text = Buffer.from(await vscode.workspace.fs.readFile(uri)).toString();
  return { uri, label: /^# (.*)/m.exec(text)?.[1] ?? name, description: name };
}

/** The list is made from the pages themselves, so a new one needs no entry. */
async function pageItems(folder: vscode.Uri): Promise<PageItem[]> {
  const others = (await vscode.workspace.fs.readDirectory(folder))
    .map(([name]) => name)
    .filter((name) => name.endsWith('.md') && name !== FIRST_PAGE);
  return Promise.all([FIRST_PAGE, ...others.sort()].map((name) => pageItem(folder, name)));
}

async function showDocumentation(folder: vscode.Uri): Promise<void> {
  const page = await vscode.window.showQuickPick(pageItems(folder), {
    placeHolder: 'A page of the ST6 documentation',
    matchOnDescription: true,
  });
  if (page) await vscode.commands.executeCommand('markdown.showPreview', page.uri);
}

/** Commands that show the docs in the package. */
export function registerDocumentation(extension: vscode.Uri): vscode.Disposable[] {
  const folder = vscode.Uri.joinPath(extension, 'docs');
  return [
    vscode.commands.registerCommand('st6.showDocumentation', () => showDocumentation(folder)),
    vscode.commands.registerCommand('st6.showReference', () =>
      vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.joinPath(folder, 'instructions.md')),
    ),
  ];
}
