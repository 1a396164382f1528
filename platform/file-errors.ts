import { InputError, messageOf } from '../core/text/input-error';

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  EBUSY: 'another program is using it',
};

/** A file could not be read or written at all. */
export class FileError extends InputError {
  constructor(action: 'read' | 'write', file: string, cause: unknown) {
    const code = (cause as NodeJS.ErrnoException | undefined)?.code;
    super(`Cannot ${action} ${file}: ${CAUSES[code ?? ''] ?? messageOf(cause)}.`);
  }
}
