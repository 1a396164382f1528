// Records what a built clone gives: tsx test/released/capture.ts CLONE NAME. Run it for a new release only.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { format } from 'prettier';
import { runScript } from '../../scripts/run-script';
import { COMMANDS, runCommand } from './commands';
import { interfacesOf, withSession } from './interfaces';

const FIXTURES = path.join(__dirname, '../fixtures/released');
const INPUTS = path.join(FIXTURES, 'inputs');

/** Presses a key of the lamp in the debugger, and keeps the stimulus file and the EEPROM image that come of it. */
function recordStoredFiles(clone) {
  const attributes = { cwd: INPUTS, program: 'lamp.asm', eeprom: 'lamp.eeprom', speed: 'max' };
  return withSession(clone, attributes, async ({ request, go }) => {
    await request('setFunctionBreakpoints', { breakpoints: [{ name: 'pause' }] });
    for (const [pin, volts] of [
      ['PA0', 0],
      ['PA2', 1.25],
      ['PA0', 5],
      ['PA0', null],
    ]) {
      await go('continue');
      await request('st6/drive', { pin, volts });
    }
    writeFileSync(path.join(INPUTS, 'recorded.stimulus.json'), (await request('st6/stimulus')).text);
    await request('disconnect');
  });
}

async function record(results, name, observe) {
  const folder = mkdtempSync(path.join(tmpdir(), 'st6-'));
  cpSync(INPUTS, folder, { recursive: true });
  const text = await format(JSON.stringify(await observe(folder)), { parser: 'json', printWidth: 160 });
  writeFileSync(path.join(results, `${name}.json`), text);
  rmSync(folder, { recursive: true });
}

runScript(async () => {
  const clone = path.resolve(process.argv[2]);
  const cli = path.join(clone, 'dist/cli.js');
  const results = path.join(FIXTURES, 'results', process.argv[3]);
  mkdirSync(results, { recursive: true });
  if (!existsSync(path.join(INPUTS, 'lamp.eeprom'))) await recordStoredFiles(clone);
  await record(results, 'interfaces', (folder) => interfacesOf(clone, folder));
  for (const [group, commands] of Object.entries(COMMANDS))
    await record(results, group, (folder) =>
      Object.fromEntries(commands.map((command) => [command, runCommand(cli, folder, command)])),
    );
});
