import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Analysis, checkProgram } from '../../core/analysis';
import { assemble } from '../../core/assembler/assemble';
import { Board } from '../../core/circuit/board';
import { parseCircuit } from '../../core/circuit/circuit';
import { parseStimulus } from '../../core/circuit/stimulus';
import { findDevice } from '../../core/devices/catalog';
import { programFromAssembly } from '../../core/program/program';
import { decodeSource } from '../../core/text/encoding';
import { hexBytes } from '../../core/text/numbers';

export const ROOT = path.resolve(__dirname, '../..');
export const fixturePath = (name) => path.join(ROOT, 'test/fixtures/programs', name);
export const fixture = (name) => readFileSync(fixturePath(name));

/** Files in memory. A value is text, or raw bytes. */
export function memoryReader(files) {
  return {
    read: (file) =>
      file in files ? decodeSource(file, Buffer.from(files[file])) : { problem: `Cannot read ${file}.` },
    find: (name, folder) =>
      Object.keys(files).find(
        (file) => file.toLowerCase() === path.posix.join(folder, name.replaceAll('\\', '/')).toLowerCase(),
      ),
    directoryOf: (file) => path.posix.dirname(file),
  };
}

/** In a source, ` / ` stands for a line break and a tab, so that short programs fit on a line. */
export const lines = (source) => (typeof source === 'string' ? source.replaceAll(' / ', '\n\t') : source);

export function build(source, { files = {}, device = undefined, ...options } = {}) {
  return assemble('main.asm', memoryReader({ 'main.asm': lines(source), ...files }), {
    ...options,
    device: device && findDevice(device),
  });
}

export const problems = (diagnostics) =>
  diagnostics.filter(({ severity }) => severity === 'error' || severity === 'warning');
export const errors = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');

export function buildClean(source, options = {}) {
  const assembly = build(source, options);
  expect(errors(assembly).map(({ span, message }) => `${span.line + 1}: ${message}`)).toEqual([]);
  return assembly;
}

/** The programmed bytes, in order of address. */
export function bytesOf(source, options = {}) {
  const { image } = buildClean(source, options);
  return hexBytes(image.bytes.filter((_, address) => image.written[address]));
}

/** `code@text` for each diagnostic, where `text` is what it underlines. */
export function marks(assembly, diagnostics = assembly.diagnostics) {
  return diagnostics.map(
    ({ code, span }) =>
      `${code}@${
        assembly.files
          .get(span.file)
          ?.text.split(/\r\n|\n|\r/)
          .at(span.line)
          .slice(span.start, span.end) ?? ''
      }`,
  );
}

export function analyse(source, options = {}) {
  const analysis = new Analysis(buildClean(source, options));
  const diagnostics = checkProgram(analysis);
  return {
    analysis,
    diagnostics,
    warnings: marks(analysis.assembly, problems(diagnostics)),
    all: marks(analysis.assembly, diagnostics),
  };
}

/** A machine at power-on, with what it notices and each change of a signal collected. */
export function boot(
  source,
  { stimulus = [], parts = [], clock = 8e6, watchdog = undefined, eeprom = undefined, ...options } = {},
) {
  const assembly = buildClean(source, options);
  const circuit = parseCircuit(JSON.stringify({ parts }), 'circuit', assembly.device);
  const scope = { names: assembly, circuit, hertz: clock };
  const { inputs, expectations } = parseStimulus(JSON.stringify(stimulus), 'stimulus', scope);
  const board = new Board(programFromAssembly(assembly), circuit, { inputs, expectations, clock, watchdog, eeprom });
  const { machine } = board;
  const [notices, changes, interrupts, decoded, verdicts] = [[], [], [], [], []];
  let goal;
  machine.observer = {
    noticed: (notice) =>
      notices.push({
        ...notice,
        message: notice.describe(),
        line: machine.program.source.statementAt(notice.address)?.text.trim(),
      }),
    signalled: (time, signal, level) => changes.push({ time, signal, level }),
    interrupted: (number) => interrupts.push(number),
    decoded: ({ lane, text }) => decoded.push(`${lane}: ${text}`),
    probed: (probe) => verdicts.push(expectations[probe].check(board)?.message ?? 'holds'),
    arrived: (address) => address === goal && machine.requestStop(),
  };
  return {
    machine,
    cpu: machine.cpu,
    notices,
    changes,
    interrupts,
    decoded,
    verdicts,
    board,
    part: (id) => board.reports()[id],
    kinds: () => [...new Set(notices.map(({ kind }) => kind))],
    peek: (what) => machine.data.peek(typeof what === 'string' ? assembly.lookup(what).value : what),
    step(count = 1) {
      for (let done = 0; done < count; done++) machine.run({ cycles: machine.cpu.cycles + 1 });
      return this;
    },
    runFor(seconds) {
      machine.run({ time: machine.timebase.time + Math.round(seconds * clock) });
      return this;
    },
    runTo(label) {
      goal = assembly.lookup(label).address;
      machine.rom.setTraps(new Set([goal]));
      expect(machine.run({ cycles: machine.cpu.cycles + 5e6 })).toBe('stopped');
      goal = undefined;
      return this;
    },
  };
}

/** A program with its code at 880h, and `vectors` as {address: instruction}. */
export function withVectors(code, vectors = {}) {
  const slots = Object.entries({ ...vectors, '0ffeh': 'jp start' }).map(
    ([address, instruction]) => `\t.org ${address}\n\t${instruction}`,
  );
  return [`\t.org 880h\nstart\t${code}`, ...slots, ''].join('\n');
}

/** All of a machine but its ROM, as text, which compares much faster than nested arrays. */
export function stateOf(machine) {
  const flat = (_, value) => (ArrayBuffer.isView(value) || value === Infinity ? String(value) : value);
  return JSON.stringify({ ...machine.snapshot(), image: undefined }, flat, 1);
}
