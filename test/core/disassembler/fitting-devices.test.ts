import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { fittingDevices } from '../../../core/disassembler/fitting-devices';
import { readRawDump } from '../../../core/image/binary';
import { romOf } from '../../support/dumps';
import { buildClean, ROOT } from '../../support/programs';

it.each([
  ['firmware/clock.asm', ['ST6215', 'ST6220']],
  ['firmware/lamp.asm', ['ST6225', 'ST6263']],
  ['firmware/uart-echo.asm', ['ST6225', 'ST6265']],
  ['analysis/boiler.asm', ['ST6225']],
])('ranks the device of %s among the first, and leaves out %j', (name, unfit) => {
  const assembly = buildClean(readFileSync(path.join(ROOT, 'test/fixtures', name)));
  const names = fittingDevices(readRawDump(romOf(assembly, 0xff, 0), assembly.device).image).map(
    (device) => device.name,
  );
  expect(names.slice(0, 3)).toContain(assembly.device.name);
  expect(names.filter((device) => unfit.includes(device))).toEqual([]);
});
