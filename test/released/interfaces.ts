import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';

const cliOf = (clone) => path.join(clone, 'dist/cli.js');
const named = (names) => Object.fromEntries(names.map((name) => [name, true]));
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

function flags(clone) {
  const help = (...args) => spawnSync(process.execPath, [cliOf(clone), ...args, '--help'], { encoding: 'utf8' }).stdout;
  const commands = [...help().matchAll(/^ {2}([a-z]+)\b/gm)].map(([, name]) => name).filter((name) => name !== 'help');
  const flagsOf = (name) =>
    [...help(name).matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap((match) => match.slice(1));
  return Object.fromEntries(commands.map((name) => [name, named(flagsOf(name).filter(Boolean))]));
}

function manifest(clone) {
  const { name, publisher, bin, contributes } = JSON.parse(readFileSync(path.join(clone, 'package.json'), 'utf8'));
  const shape = ({ type, default: usual, enum: choices }) => ({ type, default: usual, enum: choices });
  return {
    id: `${publisher}.${name}`,
    bin,
    commands: named(contributes.commands.map(({ command }) => command)),
    settings: mapValues(contributes.configuration.properties, shape),
    launchAttributes: mapValues(contributes.debuggers[0].configurationAttributes.launch.properties, shape),
    taskProperties: mapValues(contributes.taskDefinitions[0].properties, shape),
    problemMatchers: contributes.problemMatchers.map((matcher) => matcher.name),
    languages: contributes.languages.map(({ id, extensions }) => ({ id, extensions })),
  };
}

function diagnosticCodes(clone) {
  const table = readFileSync(path.join(clone, 'core/diagnostics/codes.ts'), 'utf8');
  return named([...table.matchAll(/^ {2}'?([a-z-]+)'?: '(?:error|warning|info|hint)'/gm)].map(([, code]) => code));
}

async function withServer(clone, kind, use) {
  const server = spawn(process.execPath, [cliOf(clone), kind], { stdio: ['pipe', 'pipe', 'inherit'] });
  try {
    return await use(server);
  } finally {
    server.kill();
  }
}

const languageCapabilities = (clone) =>
  withServer(clone, 'lsp', async ({ stdin, stdout }) => {
    const connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    connection.listen();
    const { capabilities } = await connection.sendRequest('initialize', { processId: null, capabilities: {} });
    connection.dispose();
    return named(Object.keys(capabilities));
  });

/** Gives `use` a session that is stopped at the entry. */
export const withSession = (clone, attributes, use) =>
  withServer(clone, 'dap', async ({ stdin, stdout }) => {
    const client = new DebugClient('', '', 'st6');
    client.defaultTimeout = 30_000;
    client.connect(stdout, stdin);
    const request = async (command, args = {}) => (await client.send(command, args)).body;
    const go = (command) => Promise.all([client.waitForEvent('stopped'), request(command, { threadId: 1 })]);
    const capabilities = await request('initialize', { adapterID: 'st6', pathFormat: 'path' });
    await request('launch', attributes);
    await go('configurationDone');
    return use({ capabilities, request, go });
  });

/** The values of some expressions, at a label. */
const launched = (clone, attributes, label, expressions) =>
  withSession(clone, { speed: 'max', stopOnEntry: true, ...attributes }, async ({ request, go }) => {
    await request('setFunctionBreakpoints', { breakpoints: [{ name: label }] });
    await go('continue');
    const values = { device: (await request('threads')).threads[0].name };
    for (const expression of expressions)
      values[expression] = (await request('evaluate', { expression, context: 'watch' })).result;
    return values;
  });

/** The names that others have written down: in scripts, settings, key bindings, tasks and launch.json. */
export async function interfacesOf(clone, cwd) {
  const options = { program: 'options.asm', includePaths: ['inc'], defines: { MODEL: 2 }, defaultDevice: 'st6210' };
  const stored = { program: 'lamp.asm', stimulus: 'recorded.stimulus.json', eeprom: 'lamp.eeprom' };
  const chip = { device: 'st6260', clock: '8MHz', watchdog: 'software' };
  const interfaces = {
    flags: flags(clone),
    ...manifest(clone),
    diagnosticCodes: diagnosticCodes(clone),
    languageCapabilities: await languageCapabilities(clone),
    debugCapabilities: await withSession(clone, { cwd, program: 'blink.asm' }, ({ capabilities }) =>
      named(Object.keys(capabilities).filter((name) => capabilities[name])),
    ),
    launchWithOptions: await launched(clone, { cwd, ...options }, 'idle', ['a']),
    launchWithStoredFiles: await launched(clone, { cwd, ...stored, ...chip }, 'change', ['level', 'a', 'cycles']),
  };
  return JSON.parse(JSON.stringify(interfaces));
}
