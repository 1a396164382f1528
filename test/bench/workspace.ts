import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { figure, inTurns, timed } from './measure';
import { CLI, workFile } from './workloads';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const X86 = times(250, (index) => `f${index}:\n\tmov eax,[ebp+${index}]\t; fetch\n\tpush eax\n\tcall f${index}`);
const ST6 = `\t.org 80h\n${times(250, (index) => `f${index}\tld a,84h\t; fetch\n\tjrz $+3\n\tjp f${index}\n\tret`)}`;

/** The first search for a symbol that is only in the last file, in a new server. */
async function searchBeside(name, count, text) {
  for (let index = 0; index < count; index++) workFile(`${name}/f${index}.asm`, text);
  const folder = path.dirname(workFile(`${name}/z.asm`, 'wanted\tjp wanted'));
  const server = spawn(process.execPath, [CLI, 'lsp'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  let found;
  const ms = await timed(async () => (found = await connection.sendRequest('workspace/symbol', { query: 'wanted' })));
  if (found.length !== 1) throw new Error('The symbol was not found.');
  const megabytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1]) / 1024;
  server.kill();
  return { ms, megabytes };
}

async function longStimulus() {
  const probe = workFile('peak.cjs', "process.on('exit', () => console.error(process.resourceUsage().maxRSS));");
  const entries = times(500_000, (index) => `{"at": "${index}us", "pin": "PA0", "level": ${index % 2}},`);
  const stimulus = workFile('long.stimulus.json', `[${entries.slice(0, -1)}]`);
  const source = workFile('idle.asm', '\t.vers "st6210"\n\t.org 0ffeh\nreset\tjp reset');
  let peak;
  const node = (...args) => spawnSync(process.execPath, args, { encoding: 'utf8' });
  const [ours, plain] = await inTurns(
    3,
    () => timed(() => (peak = Number(node('--require', probe, CLI, 'run', source, '--stimulus', stimulus).stderr))),
    () => timed(() => node('-e', 'JSON.parse(fs.readFileSync(process.argv[1], "utf8"))', stimulus)),
  );
  figure('run with 500,000 stimulus entries, against JSON.parse', ours / plain, 'x');
  figure('run with 500,000 stimulus entries', peak / 1024, 'MB', { most: 512 });
}

async function main() {
  for (const [name, count, text, limits] of [
    ['x86', 500, X86, [2000, 300]],
    ['x86', 3000, X86, [2000, 300]],
    ['ST6', 500, ST6, [Infinity, 300]],
  ]) {
    const { ms, megabytes } = await searchBeside(`${name}-${count}`, count, text);
    const title = `workspace symbols beside ${count} ${name} files of 1,000 lines`;
    figure(title, ms, 'ms', { most: limits[0] });
    figure(title, megabytes, 'MB', { most: limits[1] });
  }
  await longStimulus();
}

void main();
