import { spawnSync } from 'node:child_process';
import { explodingSources } from '../support/exploding-sources';
import { HOSTILE_SOURCES } from '../support/hostile-sources';
import { figure, inTurns, timed } from './measure';
import { CLI, workFile } from './workloads';

const PROBE = workFile('peak.cjs', "process.on('exit', () => console.log(process.resourceUsage().maxRSS));");

async function check(file) {
  let result;
  const ms = await timed(
    () =>
      (result = spawnSync(process.execPath, ['--require', PROBE, CLI, 'check', file], {
        encoding: 'utf8',
        maxBuffer: 1 << 28,
      })),
  );
  return { ms, megabytes: Number(result.stdout) / 1024, limited: /error: .*\[limit\]/.test(result.stderr) };
}

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Inside the limits, but shaped to find work that grows faster than the source. */
const AWKWARD = {
  'undefined names': (count) => times(count, (index) => `label${index}\tjp lable${index}`),
  'macro calls': (count) => `\t.macro m ?l\nl\t.org 0\n\t.endm\n${times(count / 2, () => '\tm')}`,
  'open blocks': (count) => times(count, (index) => ['\t.ifc eq 0', '\t.window', '\t.macro m'][index % 3]),
  annotations: (count) =>
    `\t.macro m\n\tnop ; @assert 1\n\t.endm\n${times(count / 4, (index) => `t${index}\tm ; @test\n; @assert a`)}`,
  comments: (count) => `${times(count, (index) => `; @test t${index}`)}\nt\tret`,
};

async function main() {
  const results = [];
  for (const [name, makeFiles] of Object.entries(HOSTILE_SOURCES)) {
    const [main] = Object.entries(makeFiles()).map(([file, text]) => workFile(`${name}/${file}`, text));
    results.push({ name, ...(await check(main)) });
  }
  if (!results.every(({ limited }) => limited)) throw new Error('A source passed its limit without the error.');
  const worst = (key) => results.reduce((most, result) => (result[key] > most[key] ? result : most));
  figure(`slowest refusal: ${worst('ms').name}`, worst('ms').ms, 'ms', { most: 1000 });
  figure(`largest refusal: ${worst('megabytes').name}`, worst('megabytes').megabytes, 'MB', { most: 512 });

  for (const [name, source] of Object.entries(explodingSources)) {
    const { ms, megabytes } = await check(workFile('exploding.asm', source));
    figure(`analysis of ${name}`, ms, 'ms', { most: 5000 });
    figure(`analysis of ${name}`, megabytes, 'MB', { most: 512 });
  }

  for (const [name, source] of Object.entries(AWKWARD)) {
    const [empty, short, long] = await inTurns(
      3,
      ...[0, 20_000, 80_000].map((count) => async () => (await check(workFile('awkward.asm', source(count)))).ms),
    );
    figure(`four times the lines: ${name}`, (long - empty) / (short - empty), 'x', { most: 6 });
  }
}

void main();
