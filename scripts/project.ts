import path from 'node:path';
import { name, version } from '../package.json';

export const ROOT = path.resolve(__dirname, '..');
export const VSIX = path.join(ROOT, `${name}-${version}.vsix`);
