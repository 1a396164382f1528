// Plain JavaScript, because it runs before anything is installed.
import { existsSync, readFileSync } from 'node:fs';
import { download } from './download.mjs';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled(name, version) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

const wanted = Object.entries(readJson('package.json').devDependencies);
if (!wanted.every(([name, version]) => isInstalled(name, version))) {
  console.log('Installing dependencies...');
  // The flags undo settings inherited from an outer `npm install --global` or `npm pack --dry-run`.
  await download('npm ci --include=dev --ignore-scripts --no-global --no-dry-run --loglevel=error').catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
}
