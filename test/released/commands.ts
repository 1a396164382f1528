import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';

const OPTIONS = '-I inc -D MODEL=2 --default-device st6210';

const ofProgram = (file) => [
  `build ${file} -o out.hex --bin out.bin --symbols out.sym`,
  `check ${file} --json`,
  `report ${file} --json`,
  `run ${file} --time 50ms --json`,
];

/** Each group runs in order in a copy of the inputs. A release has a file of results for each group that it knew. */
export const COMMANDS = {
  arithmetic: [
    ...ofProgram('arithmetic.asm'),
    'run arithmetic.asm --until idle --json',
    'test arithmetic.asm --json --junit out.xml --lcov out.info --timeout 1s --clock 4MHz --watchdog software',
  ],
  blink: [
    ...ofProgram('blink.asm'),
    'build blink.asm --output out.hex --listing out.lst',
    'build blink.asm -o out.hex --fill 0ffh --device st6220',
    'run blink.asm --cycles 100 --clock 4MHz --watchdog hardware --trace --json',
    'run blink.asm --until 0 --time 1ms --json',
    'test blink.asm',
  ],
  button: [...ofProgram('button.asm'), 'run button.asm --stimulus button.stimulus.json --time 500ms --json'],
  clock: ofProgram('clock.asm'),
  digits: ofProgram('digits.asm'),
  dimmer: ofProgram('dimmer.asm'),
  lamp: ofProgram('lamp.asm'),
  sums: [
    ...ofProgram('sums.asm'),
    'run sums.hex --device st6220 --time 50ms --json',
    'disasm sums.hex --device st6220 -o again.asm',
    'build again.asm -o out.hex --bin out.bin',
    'run out.bin --device st6220 --time 50ms --json',
  ],
  thermo: [...ofProgram('THERMO.ASM'), 'format --check THERMO.ASM'],
  stored: [
    'run lamp.asm --stimulus recorded.stimulus.json --eeprom lamp.eeprom --time 1s --vcd out.vcd --json',
    'run blink.asm --eeprom lamp.eeprom',
  ],
  project: [
    'in project: build --strict',
    'in project: build --program fast -o out.hex',
    'in project: build src/main.asm -o out.hex',
    'in project: check --json',
    'in project: report --program fast --json',
    'in project: run --stimulus src/key.stimulus.json --json',
    'in project: run out/fast.hex --time 20ms --json',
    'in project: test --json --junit out.xml',
  ],
  circuits: [
    'run console.asm --stimulus console.stimulus.json --json',
    'test console.asm --json',
    'run clock.asm --circuit clock-board.circuit.json --stimulus clock-keys.stimulus.json --json',
    'run clock-dump.hex --device st6225 --circuit clock-board.circuit.json --time 300ms --json',
  ],
  dumps: [
    'build clock-listing.asm --strict -o out.hex',
    'build paged-listing.asm -o out.hex',
    'compare clock-listing.asm clock.asm --json',
    'compare paged-listing.asm paged-dump.hex --device st6228 --json',
    'compare project/src/main.asm patched.asm -D RATE=200 --json',
    'check clock-dump.hex --device st6225 --json',
    'disasm clock-dump.hex --list-devices',
  ],
  usage: [
    `build options.asm ${OPTIONS} -o out.hex`,
    'check options.asm --json',
    'build options.asm',
    'run options.asm --json',
    'report options.asm --json',
    `format --check options.asm ${OPTIONS}`,
    `format options.asm ${OPTIONS}`,
    ...['parts.asm', 'x86.asm', 'windows.asm', 'unicode.asm', 'sums.hex'].map((file) => `build ${file} -o -`),
    'check x86.asm --json',
    'test checks.asm --json',
    'build missing.asm',
    'build blink.asm -o blink.asm',
    'build blink.asm --device none',
    'disasm blink.asm',
    '--version',
  ],
};

/** Sentences may be reworded. */
const NOT_HELD = ['message', 'step', 'related'];

const linesOf = (bytes) => bytes.toString('latin1').split(/\r?\n/).filter(Boolean);
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** What is held of each file that a command names. */
const WRITTEN = {
  'out.hex': (bytes) => ({ hex: linesOf(bytes) }),
  'out.bin': (bytes) => ({ binary: digest(bytes) }),
  'out.sym': (bytes) => ({ symbols: linesOf(bytes) }),
  'out.lst': (bytes) => ({ listing: linesOf(bytes) }),
  'out.info': (bytes) => ({ lcov: linesOf(bytes).filter((line) => !/^(BR)?DA/.test(line)) }),
  'out.xml': (bytes) => ({ junit: bytes.toString().match(/<testcase [^>]*/g) }),
  'out.vcd': (bytes) => ({
    vcdWires: linesOf(bytes).flatMap((line) => /^\$var \S+ 1 \S+ (\S+)/.exec(line)?.[1] ?? []),
  }),
  'lamp.eeprom': (bytes) => ({ eeprom: bytes.toString('hex') }),
};

function parse(json) {
  const isSentence = (key, value) => NOT_HELD.includes(key) || (key === 'reason' && value.includes(' '));
  return JSON.parse(json, (key, value) => (isSentence(key, value) ? undefined : value));
}

/** What a command gives: its status, its JSON and the files that it wrote. */
export function runCommand(cli, inputs, line) {
  const [, inner = '', command] = /^(?:in (\w+): )?(.*)/.exec(line);
  const [folder, args] = [path.join(inputs, inner), command.split(' ')];
  const { status, stdout } = spawnSync(process.execPath, [cli, ...args], { cwd: folder, encoding: 'utf8' });
  const read = (name) => readFileSync(path.join(folder, name));
  const files = args.filter((name) => status === 0 && Object.hasOwn(WRITTEN, name));
  return Object.assign(
    { status },
    args.includes('--json') && stdout ? { json: parse(stdout) } : {},
    command.endsWith('-o -') ? { hex: linesOf(Buffer.from(stdout)) } : {},
    command.startsWith('format options.asm') ? { formatted: linesOf(read('options.asm')) } : {},
    ...files.map((name) => WRITTEN[name](read(name))),
  );
}
