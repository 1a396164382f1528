import path from 'node:path';
import { fileIdentity } from '../../platform/file-identity';

/** Gives real paths the spelling of the launched one, which may lead through a link or a mapped drive. */
export function clientSpelling(launched: string): (file: string) => string {
  const folders: (readonly [real: string, shown: string])[] = [];
  for (let shown = path.dirname(launched); shown !== folders.at(-1)?.[1]; shown = path.dirname(shown))
    folders.push([path.join(fileIdentity(shown), path.sep), shown]);
  return (file) => {
    const folder = folders.find(([real]) => file.startsWith(real));
    return folder ? path.join(folder[1], file.slice(folder[0].length)) : file;
  };
}
