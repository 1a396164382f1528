import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { findCommand } from '../../../scripts/find-command';
import { installDebianPackages } from '../../../scripts/install-packages';
import { scratch } from '../../support/scratch';
import { firmware, uartFrame } from '../../support/serial-lines';

const INSTALL_MS = 600_000;
/** The chip's outputs win over a level from outside. */
const pullUp = (pin) => ({ at: '0us', pin, level: 1 });

async function installSigrok() {
  if (!findCommand('sigrok-cli'))
    await installDebianPackages(['sigrok-cli'], 'These tests decode waveforms with sigrok.');
}

/** Runs a program with `st6 run --vcd`, and gives a function that has sigrok decode that file. */
function record(program, stimulus, ...flags) {
  const { st6, at } = scratch({ 'main.asm': firmware(program), 'in.json': JSON.stringify(stimulus) });
  const run = st6('run', 'main.asm', '--stimulus', 'in.json', '--vcd', 'out.vcd', ...flags);
  expect(run.status, run.stderr).toBe(0);
  return (decoder, annotations) => {
    // One sample for each clock at 8 MHz.
    const args = ['-I', 'vcd:downsample=125', '-i', at('out.vcd'), '-P', decoder, '-A', annotations];
    const text = execFileSync('sigrok-cli', args, { encoding: 'utf8', stdio: 'pipe' });
    return text.match(/(?<=: ).*/g) ?? [];
  };
}

// Linux installs it. Elsewhere the tests run if it is there.
describe.runIf(process.platform === 'linux' || findCommand('sigrok-cli'))('sigrok decodes', () => {
  beforeAll(installSigrok, INSTALL_MS);

  it('what the UART sends and receives', () => {
    const stimulus = [pullUp('PD5'), ...uartFrame(5000, 0x41), ...uartFrame(9000, 0xfe)];
    const decode = record('uart-echo.asm', stimulus, '--time', '12ms');
    const uart = 'uart:tx=PD5:rx=PD4:baudrate=9600:data_bits=9';
    // The ninth bit, which is high, leads each number.
    expect(decode(uart, 'uart=tx-data:tx-warnings')).toEqual(['153', '154', '136', '142', '1FF']);
    expect(decode(uart, 'uart=rx-data:rx-warnings')).toEqual(['141', '1FE']);
  });

  it.each([
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ])('what the SPI of an ST6265 sends, with CPOL = %d and CPHA = %d', (cpol, cpha) => {
    const decode = record('spi-master.asm', [], '--time', '1ms', '-D', `MODE=${(cpha << 5) | cpol}`);
    const spi = `spi:cs=PC1:clk=PC4:mosi=PC3:cpol=${cpol}:cpha=${cpha}`;
    expect(decode(spi, 'spi=mosi-data:warnings')).toEqual(['A5', '01', 'CE']);
  });

  it('what the SPI of an ST6228 sends', () => {
    const decode = record('spi-toggled.asm', [pullUp('PD3')], '--time', '1ms');
    expect(decode('spi:clk=PD1:mosi=PD3', 'spi=mosi-data:warnings')).toEqual(['A5', '3C']);
  });
});
