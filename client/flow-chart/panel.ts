import * as vscode from 'vscode';
import type { Chart, ChartPlace } from '../../core/charts/chart';
import { messageOf } from '../../core/text/input-error';
import type { ChartRequest } from '../../server/protocol';
import type { LanguageServer } from '../language-server';
import { showError } from '../messages';
import type { FromChart, ToChart } from './messages';
import { chartPage } from './page';

async function reveal({ file, line }: ChartPlace, besides: vscode.ViewColumn | undefined): Promise<void> {
  const uri = vscode.Uri.parse(file);
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
  const viewColumn =
    shown?.viewColumn ?? (besides === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One);
  await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(line, 0, line, 0) });
}

async function save(svg: string, name: string, source: vscode.Uri): Promise<void> {
  const folder =
    source.scheme === 'untitled' ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(source, '..');
  const file = await vscode.window.showSaveDialog({
    defaultUri: folder && vscode.Uri.joinPath(folder, `${name}.svg`),
    filters: { 'SVG picture': ['svg'] },
  });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(svg));
}

/** The single panel that shows a flow chart. It is redrawn after edits, so that a click always finds its line. */
export class ChartPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { readonly uri: string; readonly chart: Chart } | undefined;
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly server: LanguageServer,
    private readonly assets: vscode.Uri,
  ) {
    this.listener = server.onDidChangePrograms(() => void this.update());
  }

  async show(request: ChartRequest): Promise<void> {
    const chart = await this.server.ask('st6/flowChart', request);
    if (!chart) return;
    if (chart.boxes.length === 0) return showError('This source has no code to draw.');
    this.shown = { uri: request.uri, chart };
    (this.panel ??= this.create()).reveal(undefined, true);
    this.post(false);
  }

  dispose(): void {
    this.listener.dispose();
    this.panel?.dispose();
  }

  private async update(): Promise<void> {
    const { shown } = this;
    const chart = shown && (await this.server.ask('st6/flowChart', { uri: shown.uri, routine: shown.chart.routine }));
    if (!chart || chart.boxes.length === 0 || shown !== this.shown) return;
    this.shown = { uri: shown.uri, chart };
    const drawn = ({ boxes, arrows }: Chart): string => JSON.stringify([boxes, arrows]);
    if (drawn(chart) !== drawn(shown.chart)) this.post(chart.routine === shown.chart.routine);
  }

  private post(isUpdate: boolean): void {
    if (this.shown) void this.panel?.webview.postMessage({ chart: this.shown.chart, isUpdate } satisfies ToChart);
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      'st6.flowChart',
      'ST6 Flow Chart',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [this.assets] },
    );
    panel.webview.html = chartPage(panel.webview, this.assets);
    panel.webview.onDidReceiveMessage((message: FromChart) =>
      this.handle(message).catch((error) => showError(messageOf(error))),
    );
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
    return panel;
  }

  private async handle(message: FromChart): Promise<void> {
    if (!this.shown) return;
    const { uri, chart } = this.shown;
    if (message.kind === 'ready') this.post(false);
    else if (message.kind === 'reveal') await reveal(message.place, this.panel?.viewColumn);
    else if (message.kind === 'open') await this.show({ uri, routine: message.routine });
    else await save(message.svg, chart.routine ?? 'calls', vscode.Uri.parse(uri));
  }
}
