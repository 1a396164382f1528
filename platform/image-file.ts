import { hasImageName } from '../core/image/file-names';
import { formatOf } from '../core/image/formats';
import { InputError } from '../core/text/input-error';
import { isFile } from './file-identity';
import { readBytes } from './read-file';

export const hasSourceName = (file: string): boolean => /\.(asm|st6|inc)$/i.test(file);

/**
 * Whether to read a file as an image, and not as source. A name with an image's suffix decides first, and then the
 * content.
 */
export function isImageFile(file: string): boolean {
  if (hasImageName(file)) return true;
  try {
    // Do not read a pipe here, because it can be read only once.
    const format = isFile(file) ? formatOf(readBytes(file)) : 'text';
    return format !== 'text' && !(format === 'raw' && hasSourceName(file));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
