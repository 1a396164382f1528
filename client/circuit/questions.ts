import path from 'node:path';
import * as vscode from 'vscode';
import { expandWires, usualKeys } from '../../core/circuit/add-part';
import { type Circuit, labelsOf } from '../../core/circuit/circuit';
import { countsText, type Field } from '../../core/circuit/fields';
import type { PartType } from '../../core/circuit/part';
import { PART_TYPES } from '../../core/circuit/part-types';
import type { Device } from '../../core/devices/device';
import { pinSignals } from '../../core/devices/signals';
import { withoutLinks } from '../messages';

type Entry = Record<string, unknown>;
/** An answer is undefined if the user cancelled. A `value` of undefined leaves the key out. */
type Answer = { readonly value: unknown } | undefined;

const capitalized = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

const labelOf = (value: unknown): string =>
  value === undefined ? 'None' : Array.isArray(value) ? value.join(' to ') : String(value);

/** Asks for a part, key by key. */
export class PartQuestions {
  private readonly entry: Entry = {};
  private readonly nets: readonly { name: string; net: number; isPin: boolean }[];

  constructor(
    private readonly circuit: Circuit,
    device: Device,
    private readonly folder: string,
  ) {
    this.nets = [
      ...pinSignals(device).map(({ name, number }) => ({ name, net: number, isPin: true })),
      ...circuit.flatMap(({ outputs }) => outputs.map(({ name, net }) => ({ name, net, isPin: false }))),
    ];
  }

  async ask(): Promise<Entry | undefined> {
    const items = PART_TYPES.map((type) => ({ type, label: type.type, description: type.about }));
    const picked = await vscode.window.showQuickPick(items, {
      placeHolder: 'The part to add',
      matchOnDescription: true,
    });
    if (!picked) return undefined;
    Object.assign(this.entry, { id: this.freeId(picked.type), type: picked.type.type });
    for (const [key, field] of Object.entries(picked.type.fields)) {
      const answer = await this.askFor(key, field, `Add ${picked.label}: ${key}`);
      if (!answer) return undefined;
      if (answer.value !== undefined) this.entry[key] = answer.value;
    }
    return this.entry;
  }

  private freeId({ usualId }: PartType): string {
    let id = usualId;
    for (let count = 2; this.circuit.some((part) => part.id === id); count++) id = `${usualId}${count}`;
    return id;
  }

  private async askFor(key: string, field: Field<unknown>, title: string): Promise<Answer> {
    const { wires, offers, about } = field;
    if (field.isAsked?.(this.entry) === false) return { value: undefined };
    if (field.namesFile) return this.askFile(about, title);
    if (wires) return wires.counts ? this.askWires(field, wires.counts, title) : this.askWire(field, title);
    if (key === 'keys') return this.askKeys(title);
    if (!offers) return { value: undefined };
    const items = offers.map((value) => ({ value, label: labelOf(value) }));
    return vscode.window.showQuickPick(items, { title, placeHolder: capitalized(about), ignoreFocusOut: true });
  }

  private async askWire({ about, absent, wires }: Field<unknown>, title: string): Promise<Answer> {
    const own = Object.entries(this.entry);
    const straight = this.nets
      .filter(({ isPin }) => isPin || !wires?.plain)
      .map(({ name, net }) => {
        const users = [
          ...labelsOf(this.circuit, net),
          ...own.filter(([, value]) => value === name).map(([key]) => key),
        ];
        return { value: name, label: name, description: users.join(', ') };
      });
    const inverted = straight.map(({ value }) => ({
      value: `!${value}`,
      label: `!${value}`,
      description: 'through an inverter',
    }));
    const items = [
      ...(absent ? [{ value: undefined, label: 'Not wired' }] : []),
      ...straight,
      ...(wires?.plain ? [] : inverted),
    ];
    return vscode.window.showQuickPick(items, { title, placeHolder: capitalized(about), ignoreFocusOut: true });
  }

  private async askWires({ about }: Field<unknown>, counts: readonly number[], title: string): Promise<Answer> {
    const names = this.nets.map(({ name }) => name);
    const typed = await vscode.window.showInputBox({
      title,
      prompt: `${capitalized(about)}: ${countsText(counts)} wires. ! goes through an inverter.`,
      placeHolder: 'PB0-3 PA1 !PA2',
      ignoreFocusOut: true,
      validateInput(text) {
        const wires = expandWires(text);
        const unknown = wires.find((wire) => !names.includes(wire.replace(/^!/, '')));
        if (unknown) return withoutLinks(`There is no ${unknown}. There are ${names.join(', ')}.`);
        return counts.includes(wires.length)
          ? undefined
          : `This takes ${countsText(counts)} wires, not ${wires.length}.`;
      },
    });
    return typed === undefined ? undefined : { value: typed.trim() ? expandWires(typed) : undefined };
  }

  private async askFile(about: string, title: string): Promise<Answer> {
    const options = { title, placeHolder: capitalized(about), ignoreFocusOut: true };
    const answer = await vscode.window.showQuickPick(['None', 'Choose a file...'], options);
    if (answer === undefined || answer === 'None') return answer === undefined ? undefined : { value: undefined };
    const [file] = (await vscode.window.showOpenDialog({ title, defaultUri: vscode.Uri.file(this.folder) })) ?? [];
    return file && { value: path.relative(this.folder, file.fsPath).replaceAll(path.sep, '/') };
  }

  private async askKeys(title: string): Promise<Answer> {
    const [rows, columns] = [this.entry.rows, this.entry.columns].map((wires) => (wires as string[]).length);
    const rowsOf = (text: string): (string | string[])[] =>
      text
        .trim()
        .split(/\s+/)
        .map((row) => (row.includes(',') && [...row].length !== columns ? row.split(',') : row));
    const typed = await vscode.window.showInputBox({
      title,
      prompt: 'A character for each key, with a blank between rows. Longer names take commas, as in Up,0,OK.',
      value: usualKeys(rows, columns),
      ignoreFocusOut: true,
      validateInput(text) {
        const keys = rowsOf(text).map((row) => [...row]);
        const fits =
          keys.length === rows &&
          keys.every((row) => row.length === columns) &&
          new Set(keys.flat()).size === rows * columns;
        return fits ? undefined : `This takes ${rows} by ${columns} different keys.`;
      },
    });
    return typed === undefined ? undefined : { value: rowsOf(typed) };
  }
}
