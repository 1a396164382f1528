import { download } from './download.mjs';
import { findCommand } from './find-command';

export async function installDebianPackages(packages: readonly string[], purpose: string): Promise<void> {
  if (process.getuid?.() !== 0 || !findCommand('apt-get'))
    throw new Error(`${purpose} Install these packages and try again: ${packages.join(' ')}`);
  // One command, because an update that could not fetch its lists only warns.
  await download(`apt-get update -qq && apt-get install -y -qq --no-install-recommends ${packages.join(' ')}`, {
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}
