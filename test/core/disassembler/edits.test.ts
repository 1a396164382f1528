import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compare } from '../../../core/comparison/comparison';
import { disassemble } from '../../../core/disassembler/disassemble';
import { readRawDump } from '../../../core/image/binary';
import { instructionAt } from '../../../core/image/fetch';
import { pointerOf } from '../../../core/isa/form';
import { programFromImage } from '../../../core/program/program';
import { romOf } from '../../support/dumps';
import { patchProgram, sent } from '../../support/patch-programs';
import { boot, build, buildClean, errors } from '../../support/programs';

const RUNS = Number(process.env.RUNS ?? 60);
const fills = fc.constantFrom(0, 0xff);
const dumpOf = (assembly, rom) => programFromImage(readRawDump(rom, assembly.device).image, assembly.device);

/** Changes the line that holds a byte. `change` gets the statement, and its text without the label. */
function edited(text, { statements }, address, change) {
  const statement = statements.find(
    (one) => one.bytes.length > 0 && address >= one.address && address < one.address + one.size,
  );
  if (!statement) return undefined;
  const all = text.split('\n');
  const [, label, body] = /^(\w*)\s+(.*?)(?: +; [\dA-F]{4}.*)?$/.exec(all[statement.line]);
  return all.with(statement.line, `${label} ${change(statement, body)}`).join('\n');
}

/** Puts bytes in after the one at `address`, and keeps the names in a line that has any. */
const withBytes = (address, added) => (statement, body) => {
  const items = body.startsWith('.byte') ? body.slice(6).split(',') : statement.bytes;
  return `.byte ${items.toSpliced(address - statement.address + 1, 0, ...added).join(',')}`;
};

const isInstruction = ({ kind, address }) => kind === 'instruction' && (address < 0xff0 || address > 0xfff);
/** Each says which statements of the source it fits, and gives the address and the change. */
const EDITS = {
  'insert instructions': [
    isInstruction,
    ({ address }, size) => [
      address,
      (_, body) => `${'inc w\n dec w\n '.repeat(size % 2)}${'nop\n '.repeat(size)}${body}`,
    ],
  ],
  'delete an instruction': [({ text }) => /inc spare|call read/.test(text), ({ address }) => [address, () => '']],
  'lengthen a text': [
    ({ text }) => text.includes('.asci'),
    ({ address }, size) => [address + 1, withBytes(address + 1, Array(size).fill(0x2a))],
  ],
  'lengthen a table': [
    ({ text }) => /\.byte [\d,]+$/.test(text),
    ({ address, size: length }, size) => [address + length - 1, withBytes(address + length - 1, Array(size).fill(7))],
  ],
};
const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), fc.integer({ min: 1, max: 9 }));

it('an edit of a listing fails to build, or does what the same edit of the source does', () => {
  const tally = Object.fromEntries(Object.keys(EDITS).map((name) => [name, { built: 0, refused: 0 }]));
  const edits = fc.array(edit, { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(patchProgram, fills, edits, (source, fill, chosen) => {
      const assembly = buildClean(Buffer.from(source));
      const listing = disassemble(dumpOf(assembly, romOf(assembly, fill)));
      const rebuilt = buildClean(Buffer.from(listing));
      for (const [name, choice, size] of chosen) {
        const fitting = assembly.statements.filter(EDITS[name][0]);
        if (fitting.length === 0) continue;
        const [address, change] = EDITS[name][1](fitting[choice % fitting.length], size);
        const [meant, patch] = [edited(source, assembly, address, change), edited(listing, rebuilt, address, change)];
        if (!patch || errors(build(Buffer.from(meant))).length > 0) continue;
        const isRefused = errors(build(Buffer.from(patch))).length > 0;
        tally[name][isRefused ? 'refused' : 'built']++;
        if (!isRefused) expect(sent(patch), `${name} at ${address.toString(16)}:\n${patch}`).toEqual(sent(meant));
      }
    }),
    { numRuns: RUNS },
  );
  // Refusing every edit would be safe too.
  if (process.env.RUNS) console.log(tally);
  for (const [name, { built, refused }] of Object.entries(tally))
    expect(built / (built + refused), name).toBeGreaterThan(name === 'lengthen a table' ? 0.1 : 0.4);
}, 600_000);

/** The bytes of ROM that a run takes through the window, and those that it executes. */
function bytesRead(source) {
  const run = boot(Buffer.from(source));
  const { image, device, source: map } = run.machine.program;
  const [data, code] = [new Set(), new Set()];
  for (let steps = 0; steps < 5000 && run.cpu.pc !== map.assembly.lookup('done').address; steps++, run.step()) {
    const { form, data: direct } = instructionAt(image, run.cpu.pc);
    const address = pointerOf(form) === undefined ? direct : run.peek(pointerOf(form));
    if (address >= 0x40 && address < 0x80) data.add(run.peek(device.drwr) * 64 + address - 0x40);
    for (let byte = 0; byte < form.size; byte++) code.add(run.cpu.pc + byte);
  }
  return [[...data], [...code]];
}

it('compare finds every change of a byte that a run reads, whatever the fills are', () => {
  const values = fc.oneof(fills, fc.nat(255));
  fc.assert(
    fc.property(patchProgram, fills, fills, fc.nat(), values, (source, ours, theirs, choice, value) => {
      const assembly = buildClean(Buffer.from(source));
      const [data, code] = bytesRead(source);
      const original = dumpOf(assembly, romOf(assembly, ours));
      // A blank byte is the easiest to take for fill.
      const blank = data.filter((address) => [0, 0xff].includes(original.image.bytes[address]));
      for (const some of [data, code, blank].filter(({ length }) => length > 0)) {
        const address = some[choice % some.length];
        const before = original.image.bytes[address];
        const flipped = romOf(assembly, theirs);
        flipped[address - 0x80] = some === blank || value === before ? before ^ 0xff : value;
        const { same, differences } = compare(original, dumpOf(assembly, flipped));
        expect([same, differences.length > 0], address.toString(16)).toEqual([false, true]);
      }
    }),
    { numRuns: RUNS / 2 },
  );
}, 600_000);
