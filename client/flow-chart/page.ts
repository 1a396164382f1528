import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** No text from the user goes into this HTML. */
export function chartPage(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="UTF-8">
  <title>ST6 Flow Chart</title>
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <link rel="stylesheet" href="${asset('chart.css')}">
</head>
<body>
  <header>
    <h1 id="title"></h1>
    <button id="calls" title="Show who calls whom in the whole program">Calls</button>
    <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">&minus;</button>
    <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
    <button id="fit" title="Show all of it">Fit</button>
    <button id="save">Save SVG</button>
  </header>
  <main id="view" tabindex="0"></main>
  <footer id="hint"></footer>
  <script nonce="${nonce}" src="${asset('chart.js')}"></script>
</body>
</html>`;
}
