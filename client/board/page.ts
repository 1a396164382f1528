import type * as vscode from 'vscode';

/** Nothing of the user's goes into this text. The script fills it in, as text nodes only. */
export function boardPage({ cspSource }: vscode.Webview, script: vscode.Uri, style: vscode.Uri, nonce: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="UTF-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${cspSource}; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${style.toString()}">
  <title>ST6 Board</title>
</head>
<body>
  <p id="idle">Start an ST6 program with F5, and its pins and parts appear here.</p>
  <main id="board" hidden>
    <header>
      <div><h1 id="title"></h1><p id="status"></p></div>
      <div class="buttons">
        <button id="NMI" title="Pulls NMI low while pressed">NMI</button>
        <button id="RESET" title="Pulls RESET low while pressed">RESET</button>
      </div>
    </header>
    <section id="parts" aria-label="Parts"></section>
    <section id="ports" aria-label="Pins"></section>
    <p class="hint">Click an input to drive it. With the keyboard: 0, 1, or Z to let go.</p>
    <section aria-label="Logic analyser">
      <div class="toolbar">
        <h2>Logic analyser</h2>
        <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">&minus;</button>
        <span id="span"></span>
        <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
        <button id="fit" title="Show the whole run, also as it grows">Fit</button>
        <label><input id="follow" type="checkbox" checked> Follow</label>
        <label><input id="all-lanes" type="checkbox"> All pins</label>
      </div>
      <canvas id="traces" tabindex="0" role="img"></canvas>
      <div class="toolbar">
        <output id="measure"></output>
        <button id="save-stimulus" title="Save what was done to the pins and parts, to replay this run">Save Stimulus</button>
        <button id="save-vcd" title="Save the traces for a waveform viewer">Save VCD</button>
      </div>
    </section>
  </main>
  <script nonce="${nonce}" src="${script.toString()}"></script>
</body>
</html>`;
}
