import * as vscode from 'vscode';
import { type LineMapping, mapLines, SAME_LINES } from '../../core/editing/line-mapping';
import { splitLines } from '../../core/text/source-file';

interface Version {
  readonly before: string;
  now: string;
  /** Worked out when it is asked for. */
  lines?: LineMapping;
}

/** Reading a file again in its own code page changes its accents, and is no edit. */
const textOf = (document: vscode.TextDocument): string => document.getText().replace(/\P{ASCII}/gu, '');

/** Adding a scenario changes nothing in a run. */
const withoutScenarios = (text: string): string => text.replace(/^;\s*@scenario [^@\n]*\n/gm, '');

/** The files as the search saw them, so that its results can follow their lines through edits. */
export class Baseline {
  private readonly versions = new Map<string, Version>();

  /** Whether a run may now go otherwise. */
  get isOutdated(): boolean {
    return [...this.versions.values()].some(
      ({ before, now }) => before !== now && withoutScenarios(before) !== withoutScenarios(now),
    );
  }

  /** Keeps a file's text, unless that is known already. One that cannot be opened counts as unchanged. */
  async add(file: vscode.Uri): Promise<void> {
    const text = await vscode.workspace.openTextDocument(file).then(textOf, () => undefined);
    if (text !== undefined && !this.versions.has(file.toString()))
      this.versions.set(file.toString(), { before: text, now: text });
  }

  /** Returns whether that was news. */
  follow(document: vscode.TextDocument): boolean {
    const version = this.versions.get(document.uri.toString());
    const now = version && textOf(document);
    if (!version || now === undefined || now === version.now) return false;
    Object.assign(version, { now, lines: undefined });
    return true;
  }

  /** Looks at the closed files too, which may have changed on disk. */
  async catchUp(): Promise<void> {
    for (const file of this.versions.keys())
      await vscode.workspace.openTextDocument(vscode.Uri.parse(file)).then(
        (document) => this.follow(document),
        () => undefined,
      );
  }

  lineText(file: vscode.Uri, line: number): string {
    return splitLines(this.versions.get(file.toString())?.before ?? '').at(line) ?? '';
  }

  /** Where a line is now, counted from 0. Undefined if its code was changed or removed. */
  lineNow(file: vscode.Uri, line: number): number | undefined {
    const version = this.versions.get(file.toString());
    if (!version) return line;
    version.lines ??= version.before === version.now ? SAME_LINES : mapLines(version.before, version.now);
    return version.lines.toCurrent(line);
  }
}
