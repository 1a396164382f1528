import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { fittingParts } from '../../../core/disassembler/fitting-parts';
import { readRawDump } from '../../../core/image/binary';
import { romOf } from '../../support/dumps';
import { buildClean, ROOT } from '../../support/programs';

it.each([
  ['firmware/clock.asm', ['ST6215', 'ST6220']],
  ['firmware/lamp.asm', ['ST6225', 'ST6263']],
  ['firmware/uart-echo.asm', ['ST6225', 'ST6265']],
  ['analysis/boiler.asm', ['ST6225']],
])('ranks the part of %s among the first, and leaves out %j', (name, unfit) => {
  const assembly = buildClean(readFileSync(path.join(ROOT, 'test/fixtures', name)));
  const names = fittingParts(readRawDump(romOf(assembly, 0xff, 0), assembly.device).image).map((part) => part.name);
  expect(names.slice(0, 3)).toContain(assembly.device.name);
  expect(names.filter((part) => unfit.includes(part))).toEqual([]);
});
