import type * as vscode from 'vscode';
import { MOST_LIVE_VALUES } from '../../debugger/protocol';
import { namedFile } from '../../platform/file-names';
import { InputError } from '../../core/text/input-error';
import type { OpenSections, Section } from './messages';

/** What the user has chosen on the board of one program. */
interface Choice {
  readonly values: readonly string[];
  readonly open: OpenSections;
}

/** Remembers the choices in the workspace, for each program. */
export class BoardChoices {
  private readonly keys = new WeakMap<vscode.DebugSession, string>();

  constructor(private readonly memory: vscode.Memento) {}

  of(session: vscode.DebugSession): Choice {
    return this.memory.get(this.keyOf(session), { values: [], open: {} });
  }

  async addValue(session: vscode.DebugSession, typed: string): Promise<void> {
    const [expression, { values }] = [typed.trim(), this.of(session)];
    if (expression === '' || values.includes(expression)) return;
    if (values.length >= MOST_LIVE_VALUES)
      throw new InputError(`The board shows up to ${MOST_LIVE_VALUES} values. Remove one first.`);
    await this.change(session, { values: [...values, expression] });
  }

  async removeValue(session: vscode.DebugSession, expression: string): Promise<void> {
    await this.change(session, { values: this.of(session).values.filter((other) => other !== expression) });
  }

  async setOpen(session: vscode.DebugSession, section: Section, isOpen: boolean): Promise<void> {
    await this.change(session, { open: { ...this.of(session).open, [section]: isOpen } });
  }

  private change(session: vscode.DebugSession, change: Partial<Choice>): Thenable<void> {
    return this.memory.update(this.keyOf(session), { ...this.of(session), ...change });
  }

  /** The key is cached, because finding a file's identity reads the disk, and the board asks 25 times a second. */
  private keyOf(session: vscode.DebugSession): string {
    const key = this.keys.get(session) ?? `board ${namedFile(String(session.configuration.program))}`;
    this.keys.set(session, key);
    return key;
  }
}
