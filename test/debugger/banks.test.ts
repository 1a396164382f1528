import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { debug } from '../support/debug-client';
import { debuggingFixture, results, stoppedAt } from '../support/debugging-fixtures';
import { ROOT, withVectors } from '../support/programs';

const BANKED = debuggingFixture('banked-values.asm');

it('a variable is read and set in its own bank', async () => {
  const session = await stoppedAt(BANKED, 'jp done');
  expect(await session.values('Variables')).toEqual({ first: '11h (17)', second: '22h (34)' });
  await session.set('Variables', 'first', '5');
  await session.evaluate('[&first+1] = 6', 'repl');
  expect(await results(session, ['first,2', 'first.2', 'second', '[0]', 'drbr'])).toEqual({
    'first,2': '05h 06h',
    'first.2': '1',
    second: '22h (34)',
    '[0]': '22h (34), from RAM bank 10h',
    drbr: '10h (16)',
  });
  expect((await session.request('evaluate', { expression: 'first' })).memoryReference).toBe('bank08:0x00');
});

it('a data breakpoint ignores the same address in another bank, in both directions', async () => {
  const session = await debug(BANKED);
  await session.watch('first');
  await session.breakAt(['jp done']);
  expect((await session.go('continue')).text).toMatch(/writes first \(00h in RAM bank 08h\): 11h \(17\)\./);
  expect((await session.go('continue')).line).toBe('done jp done');
  expect((await session.go('reverseContinue')).line).toBe('ldi first,11h');
});

it('EEPROM pages and the RAM bank of lamp.asm are told apart', async () => {
  const session = await stoppedAt(readFileSync(`${ROOT}/test/fixtures/firmware/lamp.asm`, 'utf8'), 'call pause');
  // An erased byte is FFh, so the first boot counts to 0.
  expect(await session.values('Variables')).toMatchObject({
    e_magic: '5Ah (90)',
    e_level: '80h (128)',
    e_boots: '00h (0)',
    logpos: '00h (0)',
  });
});

it('a variable that is used in two banks names the one that it came from, or has no value', async () => {
  const source = `both .def 0\n${withVectors('ldi drbr,8 / ldi both,1 / ldi drbr,10h / ldi both,2\nend jp $')}`;
  const session = await stoppedAt(source, 'ldi drbr,10h', { device: '6228' });
  expect(await session.values('Variables')).toEqual({ both: '01h (1), from RAM bank 08h' });
  await session.walk('next', 2);
  expect(await session.evaluate('both+1')).toBe('03h (3), from RAM bank 10h');
  await session.evaluate('drbr = 0', 'repl');
  expect(await session.values('Variables')).toEqual({ both: 'DRBR, at 00h, selects no bank for data address 00h.' });
});

it('an assertion reads each variable in its own bank', async () => {
  const source = BANKED.replace('reti', 'reti ; @assert first == 11h && second == 22h\n\tnop ; @assert first == 0');
  const session = await debug(source);
  expect((await session.go('continue')).text).toMatch(/^Assertion failed: first == 0, with first = 11h \(17\)/);
});
