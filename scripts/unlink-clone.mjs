// For `npm install --global <git URL>`, npm links its temporary clone into the global folder, unpacks the package
// through that link, and then deletes the clone. An empty folder in place of the link lets the package stay.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import path from 'node:path';

const { npm_config_global: isGlobal, npm_config_global_prefix: prefix = '', npm_package_name: name = '' } = process.env;
const clone = realpathSync(process.cwd());
const installed = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);

const isTemporaryClone = isGlobal === 'true' && path.basename(clone).startsWith('git-clone');
if (
  isTemporaryClone &&
  existsSync(installed) &&
  lstatSync(installed).isSymbolicLink() &&
  realpathSync(installed) === clone
) {
  unlinkSync(installed);
  mkdirSync(installed);
}
