import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { devNull } from 'node:os';
import path from 'node:path';
import { InputError } from '../core/text/input-error';
import { FileError } from './file-errors';
import { fileIdentity } from './file-identity';

/**
 * The reserved Windows device name in a path, such as NUL or CON. Node would create files with these names, which
 * Explorer cannot delete.
 */
function windowsDevice(file: string): string | undefined {
  const name = /^(nul|con|prn|aux|com\d|lpt\d)(?:[.:].*)?$/i.exec(path.basename(file))?.[1];
  return process.platform === 'win32' ? name?.toUpperCase() : undefined;
}

export function isNullDevice(file: string): boolean {
  return file === devNull || windowsDevice(file) === 'NUL';
}

function overwrite(file: string, content: Uint8Array): void {
  fs.writeFileSync(file, content, { flag: 'r+' });
  fs.truncateSync(file, content.length);
}

/**
 * Writes a file's new content to a temporary file beside it, and then replaces the file in one step. Until then the old
 * file stays whole.
 */
export class PendingFile {
  private readonly target: string;
  /** Undefined for a pipe or a device, which can only be written in place. */
  private readonly temporary: string | undefined;
  private readonly existed: boolean = false;
  private descriptor: number | undefined;

  constructor(private readonly file: string) {
    this.target = fileIdentity(file);
    if (isNullDevice(file)) return;
    if (windowsDevice(file)) throw new InputError(`Cannot write ${file}: Windows keeps that name for a device.`);
    const existing = this.attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
    this.existed = existing?.isFile() ?? false;
    // Opening the file is the only way to learn whether another program has locked it.
    if (this.existed) this.attempt(() => fs.closeSync(fs.openSync(file, 'r+')));
    const temporary =
      existing && !existing.isFile() ? undefined : path.join(path.dirname(this.target), `.st6-${randomUUID()}.tmp`);
    this.descriptor = this.attempt(() =>
      temporary ? fs.openSync(temporary, 'wx', existing?.mode) : fs.openSync(file, 'w'),
    );
    this.temporary = temporary;
  }

  write(content: string | Uint8Array): void {
    const { descriptor } = this;
    if (descriptor !== undefined) this.attempt(() => fs.writeFileSync(descriptor, content));
  }

  commit(): void {
    const { descriptor, temporary } = this;
    this.attempt(() => {
      if (temporary && descriptor !== undefined) fs.fsyncSync(descriptor);
      this.close();
      if (temporary) this.replaceWith(temporary);
    });
  }

  discard(): void {
    this.close();
    if (this.temporary) fs.rmSync(this.temporary, { force: true });
  }

  /** Call this before `commit`. The function that it returns puts back what the file holds now. */
  prepareUndo(): () => void {
    const { target, temporary, existed } = this;
    if (!temporary) return () => undefined;
    if (!existed) return () => fs.rmSync(target, { force: true });
    const before = this.attempt(() => fs.readFileSync(target));
    return () => overwrite(target, before);
  }

  private replaceWith(temporary: string): void {
    try {
      fs.renameSync(temporary, this.target);
    } catch (error) {
      // Windows cannot replace a file that another program has open, such as a device programmer, but the file can
      // still be written to.
      if (!this.existed || !/^(EPERM|EACCES|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
      overwrite(this.target, fs.readFileSync(temporary));
      this.discard();
    }
  }

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.discard();
      throw new FileError('write', this.file, error);
    }
  }
}

export interface Output {
  readonly file: string;
  readonly content: string | Uint8Array;
}

/** Writes all the files, or leaves them all as they were. */
export function writeFiles(outputs: readonly Output[]): void {
  const pending: PendingFile[] = [];
  const undoSteps: (() => void)[] = [];
  try {
    for (const { file, content } of outputs) {
      pending.push(new PendingFile(file));
      pending[pending.length - 1].write(content);
    }
    for (const file of pending) {
      undoSteps.push(file.prepareUndo());
      file.commit();
    }
  } catch (error) {
    for (const file of pending) file.discard();
    for (const undo of undoSteps) {
      try {
        undo();
      } catch {
        // The file that could not be written cannot be written back either.
      }
    }
    throw error;
  }
}
