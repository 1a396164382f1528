import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import { Board } from '../../core/circuit/board';
import { endOf } from '../../core/circuit/stimulus';
import { Profile } from '../../core/emulator/profile';
import { Generator } from '../../core/exploration/generator';
import { Player } from '../../core/exploration/player';
import { Random } from '../../core/exploration/random';
import { explore, exploringText, LONG_SEQUENCES, onPanel } from '../support/exploring';
import { firmwareText } from '../support/firmware';
import { figure, timed } from './measure';

const [HOUR, HERTZ] = [3600, 8e6];
/** One step in so many is timed again. */
const SAMPLED = 11;
const SEEDS = [1, 2, 3];

/** Works the same parts at the same paces, but learns nothing from the program, and starts again each minute. */
function blindShare(setting) {
  const facts = { ...setting.facts, constants: Array.from({ length: 256 }, (_, byte) => byte), words: [] };
  const player = new Player(setting);
  const generator = new Generator({ ...setting, facts }, player.rig, new Random(1), []);
  const profile = (player.machine.profile = new Profile());
  for (let minute = 0; minute < HOUR / 60; minute++) {
    player.restore(player.powerOn([]));
    for (let time = 0, step; time < 60 * HERTZ; time += step.length) player.play((step = generator.step()), time);
  }
  return (100 * facts.instructions.filter((address) => profile.runs[address] > 0).length) / facts.instructions.length;
}

/** The multiple of real time of a plain run of its scenario. */
async function plainSpeed({ program, circuit, scenarios: [stimulus] }) {
  const { machine } = new Board(program, circuit, stimulus);
  const [powerOn, end] = [machine.snapshot(), endOf(stimulus, HERTZ)];
  const repeats = Math.ceil((300 * HERTZ) / end);
  const ms = await timed(() => {
    for (let turn = 0; turn < repeats; turn++) {
      machine.restore(powerOn);
      machine.run({ time: end });
    }
  });
  return (1000 * repeats * end) / HERTZ / ms;
}

/** Explores, and notes a sample of the steps that were played, each with the state before it. */
async function exploreWithSample(source, options) {
  const { play } = Player.prototype;
  const sample = [];
  let count = 0;
  Player.prototype.play = function (step, start) {
    if (count++ % SAMPLED === 0) sample.push({ saved: this.save(), step, start });
    return play.call(this, step, start);
  };
  const begun = performance.now();
  const result = await explore(source, { ...options, isShrunk: false });
  Player.prototype.play = play;
  return { ...result, sample, speed: (1000 * result.campaign.seconds) / (performance.now() - begun) };
}

/** The multiple of real time of a plain run of those very steps. Setting the machine to each is not counted. */
function sampleSpeed({ setting, sample }) {
  const player = new Player(setting);
  let [periods, ms] = [0, 0];
  for (const { saved, step, start } of [...sample, ...sample]) {
    player.restore(saved);
    const [before, begun] = [player.machine.timebase.time, performance.now()];
    player.play(step, start);
    ms += performance.now() - begun;
    periods += player.machine.timebase.time - before;
  }
  return (1000 * periods) / HERTZ / ms;
}

async function measureProgram(name) {
  const [source, circuit] = [firmwareText(`${name}.asm`), firmwareText(`${name}.circuit.json`)];
  const share = ({ coverage }) => (100 * coverage.reached) / coverage.instructions;
  const alone = await explore(source, { circuit, isShrunk: false });
  const guided = await exploreWithSample(source, { circuit, scenarios: [firmwareText(`${name}.stimulus.json`)] });
  const [onSame, onScenario] = [sampleSpeed(guided), await plainSpeed(guided.setting)];
  figure(`${name}.asm, instructions reached from its scenario`, share(guided), '%', { least: 90 });
  figure(`${name}.asm, from its circuit alone`, share(alone), '%', { least: 75 });
  figure(`${name}.asm, by blind random inputs`, blindShare(alone.setting), '%');
  const { speed } = guided;
  figure(`${name}.asm, one core at ${speed.toFixed(0)}x real time / the same inputs`, speed / onSame, 'x', {
    least: 0.5,
  });
  figure(`${name}.asm, the same / a run of its scenario`, speed / onScenario, 'x');
}

/** Runs the command, and gives its time in seconds and its peak memory in MB. */
function command(...args) {
  const out = mkdtempSync(path.join(tmpdir(), 'st6-bench-'));
  const report = `process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;
  const start = performance.now();
  const { stderr } = spawnSync(
    process.execPath,
    [
      '--import',
      `data:text/javascript,${report}`,
      'dist/cli.js',
      'explore',
      'test/fixtures/firmware/vending.asm',
      '--out',
      out,
      ...args,
    ],
    { encoding: 'utf8' },
  );
  rmSync(out, { recursive: true });
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/peak (\d+)\s*$/.exec(stderr)[1]) / 1000 };
}

async function main() {
  for (const name of ['triac', 'nicd', 'monitor', 'vending']) await measureProgram(name);
  for (const [name, code] of Object.entries(LONG_SEQUENCES)) {
    let found = 0;
    for (const seed of SEEDS)
      found += (await explore(exploringText(`${name}.asm`), { ...onPanel(), seed, until: [code], isShrunk: false }))
        .findings.length;
    figure(`${name}.asm, seeds of ${SEEDS.length} that find its fault`, found, '');
  }
  const [one, all] = [command('--threads', '1'), command()];
  figure(
    `st6 explore vending.asm in ${all.seconds.toFixed(0)} s on ${availableParallelism()} cores, to one`,
    one.seconds / all.seconds,
    'x',
  );
  figure(
    'Its memory over 6 hours of chip time, with 5 threads',
    command('--threads', '5', '--time', '6h').megabytes,
    'MB',
    { most: 512 },
  );
}

void main();
