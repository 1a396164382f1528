import { statSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { ROOT, VSIX } from './project';
import { runScript } from './run-script';

const LARGEST_PACKAGE = 4_000_000;

runScript(async () => {
  // The other options are under "vsce" in package.json, so that a plain `vsce package` gives the same.
  await createVSIX({ cwd: ROOT, packagePath: VSIX });
  const { size } = statSync(VSIX);
  if (size > LARGEST_PACKAGE)
    throw new Error(`The package has ${size} bytes, and should stay under ${LARGEST_PACKAGE}.`);
});
