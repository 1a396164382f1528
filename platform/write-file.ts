import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import path from 'node:path';
import { FileError } from './file-errors';
import { fileIdentity } from './file-identity';

/** Collects a file's content beside it, and replaces the file in one step. Until then the old one stays whole. */
export class PendingFile {
  private readonly target: string;
  /** Undefined for a pipe or a device, which can only be written in place. */
  private readonly temporary: string | undefined;
  private descriptor: number | undefined;

  constructor(private readonly file: string) {
    this.target = fileIdentity(file);
    const existing = this.attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
    if (existing?.isFile()) this.attempt(() => fs.accessSync(file, fs.constants.W_OK));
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
      if (temporary) fs.renameSync(temporary, this.target);
    });
  }

  discard(): void {
    this.close();
    if (this.temporary) fs.rmSync(this.temporary, { force: true });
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

/** Replaces no file unless all could be written. */
export function writeFiles(outputs: readonly Output[]): void {
  const pending: PendingFile[] = [];
  try {
    for (const { file, content } of outputs) {
      pending.push(new PendingFile(file));
      pending[pending.length - 1].write(content);
    }
    for (const file of pending) file.commit();
  } catch (error) {
    for (const file of pending) file.discard();
    throw error;
  }
}
