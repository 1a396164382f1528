import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../core/text/input-error';
import { FileError } from './file-errors';
import { isSameFile } from './file-identity';
import { writeFiles } from './write-file';

const DIGEST_DIGITS = 8;

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, DIGEST_DIGITS);

export function findingsBeside(program: string): string {
  const { dir, name } = path.parse(program);
  return path.join(dir, `${name}.findings`);
}

/**
 * Where the explorer saves its files. Each has a digest of its text after its `signature`, so one that a user has
 * written or changed is never replaced.
 */
export class FindingsFolder {
  private readonly written: string[] = [];

  /** The folder is not made until the first file is saved. */
  constructor(
    private readonly folder: string,
    private readonly signature: string,
    private readonly inputs: readonly string[],
  ) {
    const found = this.attempt(() => fs.statSync(folder, { throwIfNoEntry: false }));
    if (found && !found.isDirectory()) throw new InputError(`${folder} is no folder. Name another with --out.`);
  }

  /** Saves a file and returns its path. A number is added to the name if a file that must be kept already has it. */
  save(name: string, suffix: string, text: string): string {
    const content = this.withDigest(text);
    this.attempt(() => fs.mkdirSync(this.folder, { recursive: true }));
    for (let count = 1; ; count++) {
      const file = path.join(this.folder, `${name}${count > 1 ? `-${count}` : ''}${suffix}`);
      const old = this.textOf(file);
      if (old !== undefined && old !== content && !this.isReplaceable(file, old)) continue;
      if (old !== content) writeFiles([{ file, content }]);
      this.written.push(file);
      return file;
    }
  }

  private withDigest(text: string): string {
    const end = text.lastIndexOf(this.signature) + this.signature.length;
    return `${text.slice(0, end)} (${digestOf(text)})${text.slice(end)}`;
  }

  private isReplaceable(file: string, text: string): boolean {
    const end = text.lastIndexOf(this.signature) + this.signature.length;
    const plain = text.slice(0, end) + text.slice(end + ' ()'.length + DIGEST_DIGITS);
    return (
      this.withDigest(plain) === text && ![...this.inputs, ...this.written].some((other) => isSameFile(other, file))
    );
  }

  /**
   * The text of an existing file. It is undefined if nothing has that name, and empty for anything but a readable plain
   * file.
   */
  private textOf(file: string): string | undefined {
    const found = this.attempt(() => fs.lstatSync(file, { throwIfNoEntry: false }));
    try {
      return found && (found.isFile() ? fs.readFileSync(file, 'utf8') : '');
    } catch {
      return '';
    }
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new FileError('write', this.folder, error);
    }
  }
}
