import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { DETECTOR } from './bundles';

const DETECTOR_NOTE = `jschardet is not bundled: ${DETECTOR.name} is its unchanged file, which you may replace or delete.
It is a port of chardet, whose change of licence from the LGPL to 0BSD is disputed.
`;

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as Record<
    string,
    string
  >;
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  return `${name} ${version} (${license})\n\n${readFileSync(path.join(folder, file), 'utf8').trim()}\n`;
}

/** The licence of every package that has a file in the bundles, and the detector's. */
export function thirdPartyNotices(bundledFiles: readonly string[]): string {
  const folders = new Set(bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  return [
    'These libraries are bundled in this package.\n',
    ...[...folders].sort().map(notice),
    `${DETECTOR_NOTE}\n${notice('node_modules/jschardet')}`,
  ].join(`\n${'-'.repeat(80)}\n\n`);
}
