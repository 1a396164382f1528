import { hex } from '../../text/numbers';
import { choice, file, integer, optional, wire } from '../fields';
import { Drive } from '../nets';
import { partType } from '../part';
import { I2C_LANE, I2cMemory } from './i2c-memory';

const SIZES = [256, 128, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536];
/** For a larger EEPROM, the board shows only this many bytes around its current address. */
const SHOWN_BYTES = 2048;

export const i2cEeprom = partType({
  type: 'i2c-eeprom',
  about: 'An I2C EEPROM, 24C01 to 24C512, with the pull-ups of its bus',
  usualId: 'eeprom',
  fields: {
    scl: wire('SCL, the clock', true),
    sda: wire('SDA, the data', true),
    size: optional(choice('the size in bytes', SIZES), 256),
    address: optional(integer('the address on the bus, without the R/W bit', 0, 0x7f), 0x50),
    load: optional(file('a file of its first contents, raw or Intel HEX'), undefined),
  },
  check: ({ size, load }) =>
    load && load.length > size
      ? {
          key: 'load',
          problem: `the file reaches ${hex(load.length - 1)}, but the EEPROM ends at ${hex(size - 1)}. Is "size" right?`,
        }
      : undefined,
  lanes: ({ sda }) => ({ [I2C_LANE]: sda }),
  build({ scl, sda, size, address, load }, context) {
    const { nets, now } = context;
    const content = new Uint8Array(size).fill(0xff);
    content.set(load ?? []);
    const memory = new I2cMemory(content, address, context);
    const lines = { clock: 1, data: 1 };
    const [clockPullUp, output] = [scl, sda].map((line) => context.driver(line, Drive.PullUp));
    nets.listen([scl, sda], () => {
      if (!nets.isPowered) return;
      const [clock, data] = [nets.level(scl), nets.level(sda)];
      if (clock > lines.clock) memory.clockRose(data);
      else if (clock < lines.clock) memory.clockFell();
      else if (clock && data !== lines.data) {
        context.decoded(I2C_LANE, now(), data ? 'P' : 'S');
        if (data) memory.stop();
        else memory.start();
      }
      lines.clock = clock;
      lines.data = data;
      nets.set(output, memory.state.pullsLow ? Drive.Low : Drive.PullUp);
    });
    return {
      state: [lines, memory.state],
      view() {
        const first = memory.state.pointer & -SHOWN_BYTES;
        const bytes = memory.bytes.slice(first, Math.min(size, SHOWN_BYTES));
        return { type: 'i2c-eeprom', bytes, first, size, busy: memory.isBusy };
      },
      report: () => ({ bytes: memory.bytes.slice(0, size) }),
      setPower(isOn) {
        if (!isOn) memory.losePower();
        Object.assign(lines, { clock: 1, data: 1 });
        for (const driver of [clockPullUp, output]) nets.set(driver, isOn ? Drive.PullUp : Drive.None);
      },
    };
  },
});
