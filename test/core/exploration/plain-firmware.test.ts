import { describe, expect, it } from 'vitest';
import { explore, exploringText } from '../../support/exploring';

/** The first finding with that code, in a program that has no circuit unless one is given. */
async function findingIn(name, code, options) {
  const { findings } = await explore(exploringText(`${name}.asm`), { until: [code], ...options });
  expect(findings.map((finding) => finding.code)).toEqual([code]);
  return findings[0];
}

describe('the search, in firmware that polls', () => {
  it('holds two buttons at power-on, and says that they are needed then', async () => {
    const parts = ['set', 'plus', 'ok'].map((id, bit) => ({ id, type: 'button', pin: `PA${bit}`, bounce: '4ms' }));
    const { story } = await findingIn('service-mode', 'unwritten-read', { circuit: { parts } });
    expect(story).toMatch(/^To get there: (press `(set|plus)` at power-on, ){2}then press `ok`\.$/);
  });

  it('sets pins that are analog only for a moment, to bands that the program sees upside down', async () => {
    const { story } = await findingIn('two-sensors', 'unwritten-read');
    expect(story).toMatch(/^To get there: ((then )?set PB[01] to [\d.]+ V(, |\.)){3}$/);
  });

  it('enters a code of nine keys at 32 kHz, past a compare that only debounces', async () => {
    const { story } = await findingIn('polled-code', 'unwritten-read', { hertz: 32768 });
    expect(story.replace(/pulse | low/g, '')).toBe('To get there: PA0 twice, PA1, PA2, PA1, PA0, PA2 twice, then PA1.');
  });

  it("aims a scenario's power cut at a write to the EEPROM, and keeps its length", async () => {
    const scenarios = [[{ at: '300ms', power: false, for: '200ms' }]];
    const { story } = await findingIn('saved-count', 'eeprom-spoilt', { scenarios, seconds: 1200 });
    expect(story).toMatch(/then cut the power for 200 ms\.$/);
  });
});
