import type * as vscode from 'vscode';

/** No text from the user goes into this HTML. The script adds such text later, as text nodes only. */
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
    <div id="top">
      <header>
        <div><h1 id="title"></h1><p id="status"></p></div>
        <div class="buttons">
          <button id="NMI" title="Pulls NMI low while pressed">NMI</button>
          <button id="RESET" title="Pulls RESET low while pressed">RESET</button>
          <button id="power" title="Cuts the power while pressed">Power</button>
        </div>
      </header>
      <div id="live">
        <nav aria-label="Sections">
          <button id="show-parts" title="Show the parts">Parts</button>
          <button id="show-pins" title="Show the pins">Pins</button>
          <button id="show-analyser" title="Show the logic analyser">Analyser</button>
        </nav>
        <ul id="values" role="list" aria-label="Live values"></ul>
        <input id="new-value" type="text" spellcheck="false" aria-label="Add a live value" placeholder="Add a live value" title="Type a watch expression, such as speed or total,le16, and press Enter">
      </div>
    </div>
    <details id="parts-section" open>
      <summary><h2>Parts</h2></summary>
      <div id="parts"></div>
    </details>
    <details id="pins-section" open>
      <summary><h2>Pins</h2></summary>
      <div id="ports"></div>
      <p class="hint">Click an input to drive it. With the keyboard: 0, 1, or Z to let go.</p>
    </details>
    <details id="analyser-section" open>
      <summary><h2>Logic analyser</h2></summary>
      <div class="toolbar">
        <output id="measure"></output>
        <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">&minus;</button>
        <span id="span"></span>
        <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
        <button id="fit" title="Show the whole run, also as it grows">Fit</button>
        <label><input id="follow" type="checkbox" checked> Follow</label>
        <label><input id="all-lanes" type="checkbox"> All pins</label>
      </div>
      <canvas id="traces" tabindex="0" role="img"></canvas>
      <div class="toolbar">
        <p class="hint">Scroll zooms, and dragging pans. A double click takes the debugger to that moment, and G to the latest cursor.</p>
        <button id="save-stimulus" title="Save what was done to the pins and parts, to replay this run">Save Stimulus</button>
        <button id="save-vcd" title="Save the traces for a waveform viewer">Save VCD</button>
      </div>
    </details>
  </main>
  <script nonce="${nonce}" src="${script.toString()}"></script>
</body>
</html>`;
}
