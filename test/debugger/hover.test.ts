import { describe, expect, it } from 'vitest';
import { hoveredColumns } from '../../core/expressions/typed-operands';
import { debuggingFixture, results, stoppedAt } from '../support/debugging-fixtures';
import { withVectors } from '../support/programs';

const VALUES = debuggingFixture('values.asm');

/** As VS Code asks, with the pointer just after the `|` in a part of a line. */
async function hover(session, marked, frameId = 1) {
  const part = marked.replace('|', '');
  const line = session.lineOf(part);
  const text = VALUES.split('\n')[line - 1];
  const { start, end } = hoveredColumns(text, text.indexOf(part) + marked.indexOf('|'));
  const place = { source: { path: session.at('main.asm') }, line, column: start + 1 };
  const expression = text.slice(start, end);
  return (await session.request('evaluate', { expression, context: 'hover', frameId, ...place })).result;
}

describe('a hover', () => {
  it('shows what the instruction uses', async () => {
    const session = await stoppedAt(VALUES, 'jp done');
    for (const [marked, shown] of [
      ['ld a,(|x)', '36h (54)'],
      ['ld a,|buf+1', '54h (84)'],
      ['ld a,buf+|1', '54h (84)'],
      ['ld |a,buf+1', '54h (84)'],
      ['ldi x,|queue', '8Ch (140), the address of queue'],
      ['ldi x,|buf+2', '84h (132), the address of buf'],
      ['ldi x,buf+|2', '86h (134)'],
      ['ld a,|segs.d+1', '06h (6)'],
      ['set |READY,status', '03h (3); that bit of status is 1'],
      ['store |queue+1', '16h (22)'],
      ['|lo      .def', '34h (52)'],
    ])
      expect(await hover(session, marked), marked).toBe(shown);
  });

  it('does so for an editor that gives no position, while a watch keeps its meaning and gets a hint', async () => {
    const session = await stoppedAt(VALUES, 'jp done');
    expect([await session.evaluate('(x)', 'hover'), await session.evaluate('buf+2', 'hover')]).toEqual([
      '36h (54)',
      '36h (54)',
    ]);
    expect(await results(session, ['(x)', 'buf+2', 'n+1'])).toEqual({
      '(x)': '86h (134). This is X itself. The byte that it points at is [x].',
      'buf+2': '55h (85). buf+2 is the content of buf plus 2. The byte at that address is [&buf+2].',
      'n+1': 'FFh (255)',
    });
  });

  it('gives a parameter the value of this expansion', async () => {
    const session = await stoppedAt(VALUES, 'in store');
    const look = async () => [
      await hover(session, 'inc |dst'),
      await hover(session, 'dst,|amount'),
      await hover(session, '.macro store |dst'),
      await session.inFrame('dst', 1, 'hover'),
      await session.inFrame('dst+amount'),
    ];
    expect(await look()).toEqual(['0Ah (10)', '0Ah (10)', '0Ah (10)', '0Ah (10)', '14h (20)']);
    // Outside the macro it is the variable.
    expect([await hover(session, '|dst     .def'), await session.inFrame('dst', 2)]).toEqual(['00h (0)', '00h (0)']);
    await session.breakAt(['in store']);
    await session.go('continue');
    expect(await look()).toEqual(['15h (21)', '15h (21)', '15h (21)', '15h (21)', '2Ah (42)']);
    await session.breakAt(['jp done']);
    await session.go('continue');
    await expect(hover(session, 'inc |dst')).rejects.toThrow(/differs between the uses of this macro/);
  });

  it('gives a .set name its value at that line', async () => {
    const session = await stoppedAt(VALUES, 'first step');
    expect([
      await hover(session, 'ldi v,|step'),
      await hover(session, 'ldi w,|step'),
      await hover(session, '|step    .set 10'),
      await hover(session, 'queue+1,|step+1'),
      await session.inFrame('step'),
    ]).toEqual(['0Ah (10)', '14h (20)', '0Ah (10)', '15h (21)', '0Ah (10)']);
  });
});

it('conditions and log points in a macro read its parameters', async () => {
  const session = await stoppedAt(VALUES, 'set READY');
  await session.breakAt([
    { at: 'in store', logMessage: 'stored {dst,d}' },
    { at: 'ldi dst,amount', condition: 'amount == 21' },
    'jp done',
  ]);
  await session.go('continue');
  expect(await session.inFrame('amount,d')).toBe('21');
  await session.go('continue');
  expect(session.output()).toContain('stored 10\nstored 21\n');
});

it('each conditional branch says whether it will be taken, and then does so', async () => {
  const tests = ['jrz', 'jrnz', 'jrc', 'jrnc', 'jrs 0,a,', 'jrr 0,a,'];
  const round = (value) =>
    tests.map((test, index) => `ldi a,${value} / cpi a,1 / ${test} l${value}${index} / inc v\nl${value}${index} nop`);
  const session = await stoppedAt(withVectors(`nop / clr v / ${[0, 1].flatMap(round).join(' / ')}\nend jp $`), 'clr v');
  const outcomes = [];
  for (let line = ''; !line.startsWith('end');) {
    const { Branch } = await session.values('CPU');
    if (Branch) expect(await session.inFrame('branch')).toBe(Branch);
    ({ line } = await session.go('next'));
    if (Branch) outcomes.push(Branch);
    if (Branch) expect(line === 'inc v').toBe(Branch === 'not taken');
  }
  // 0 - 1 borrows and is not zero. 1 - 1 is zero.
  expect(outcomes).toEqual([
    ...['not taken', 'taken, to l01', 'taken, to l02', 'not taken', 'not taken', 'taken, to l05'],
    ...['taken, to l10', 'not taken', 'not taken', 'taken, to l13', 'taken, to l14', 'not taken'],
  ]);
  await expect(session.inFrame('branch')).rejects.toThrow(/no conditional branch/);
});
