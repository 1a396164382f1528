import { statSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { ROOT, VSIX } from './project';
import { runScript } from './run-script';

const LARGEST_PACKAGE = 4_000_000;

runScript(async () => {
  // The project has no public repository for the README's links to point into.
  await createVSIX({
    cwd: ROOT,
    packagePath: VSIX,
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
  const { size } = statSync(VSIX);
  if (size > LARGEST_PACKAGE)
    throw new Error(`The package has ${size} bytes, and should stay under ${LARGEST_PACKAGE}.`);
});
