// The serial hardware, IPR and the 32 kHz oscillator, one clock at a time and with no shortcuts.

const FLOATING = 2;
const bit = (value, number) => (value >> number) & 1;

/** One port with the world outside it. `levelOf` lets a peripheral in, and `edge` tells it of changes. */
class PortModel {
  clock = 0;
  stopped = false;
  outputs = [];
  outside = {};
  shown = [1, 1, 1, 1, 1, 1, 1, 1];
  port = { dr: 0, ddr: 0, or: 0 };

  constructor(readonly letter) {}

  portLevel(number, latch = bit(this.port.dr, number)) {
    const { dr, ddr, or } = this.port;
    if (bit(ddr, number) && (latch === 0 || bit(or, number))) return latch;
    return this.outside[number] ?? (bit(ddr, number) || bit(dr, number) ? FLOATING : 1);
  }

  isHigh(number) {
    return this.shown[number] === 1;
  }

  showPins() {
    const before = this.shown;
    const after = (this.shown = before.map((_, number) => this.levelOf(number)));
    const changed = [...after.keys()].filter((number) => after[number] !== before[number]);
    for (const number of changed) this.outputs.push(`${this.clock} P${this.letter}${number} ${after[number]}`);
    for (const number of changed)
      if (after[number] === 1 || before[number] === 1) this.edge(number, after[number] === 1);
    if (changed.length > 0) this.showPins();
  }

  drive(pin, level) {
    this.outside[Number(pin[2])] = level;
    this.showPins();
  }

  read(name) {
    if (name !== `dr${this.letter.toLowerCase()}`) return this.registers[name];
    const { dr, ddr } = this.port;
    return this.shown.reduce((sum, level, n) => sum | ((bit(ddr, n) ? bit(dr, n) : Number(level === 1)) << n), 0);
  }

  write(name, value) {
    if (name.slice(0, -1) in this.port) this.port[name.slice(0, -1)] = value;
    else this.writeRegister(name, value);
    this.showPins();
  }
}

/** Port D of an ST6228, with its UART, its SPI and IPR. */
export class St6228Model extends PortModel {
  registers = { uartdr: 0, uartcr: 0, sdsr: 0, sidr: 0, ipr: 0, ior: 0x10 };
  frame = undefined;
  spi = { pulses: 0, sampled: 0, interrupts: false, used: false };
  low = [false, false, false];
  latched = [false, false, false];

  constructor() {
    super('D');
  }

  get requests() {
    const { uartcr, ior } = this.registers;
    const first = bit(ior, 6) ? this.low[1] : this.latched[1];
    return this.latched[0] || first || this.latched[2] || (uartcr & 0xa0) === 0xa0 || (uartcr & 0x50) === 0x50;
  }

  levelOf(number) {
    if (number === 5 && this.frame?.sending)
      return this.portLevel(5, this.frame.bits[Math.floor(this.frame.age / this.frame.rate)]);
    if (number === 3 && this.spi.used && !bit(this.port.or, 3)) return this.portLevel(3, bit(this.registers.sdsr, 7));
    return this.portLevel(number);
  }

  showPins() {
    super.showPins();
    const { ipr, ior } = this.registers;
    const { dr, ddr, or } = this.port;
    const asks = [1, 2, 3, 4, 5, 6, 7].some((n) => bit(or, n) && !bit(ddr, n) && !bit(dr, n) && !this.isHigh(n));
    // No pin of ports A to C asks, so their lines are low only when inverted.
    const low = [bit(ipr, 2), bit(ipr, 1), bit(ipr, 0) || Number(asks) !== bit(ipr, 3)].map(Boolean);
    const active = [true, bit(ior, 6) ? undefined : true, !bit(ior, 5)];
    for (const n of [0, 1, 2]) if (low[n] !== this.low[n] && low[n] === active[n]) this.latched[n] = true;
    this.low = low;
  }

  edge(number, rose) {
    const { spi, registers } = this;
    if (number === 4 && !rose && !this.frame && !this.stopped) this.startFrame(false, []);
    if (number !== 1 || spi.pulses === 8) return;
    if (rose) return void (spi.sampled = Number(this.isHigh(2)));
    registers.sdsr = (registers.sdsr * 2 + spi.sampled) % 256;
    if (++spi.pulses === 8 && spi.interrupts && !bit(registers.ior, 6)) this.latched[1] = true;
  }

  startFrame(sending, bits) {
    const rate = [6656, 3328, 1664, 832, 416, 256, 208][(this.registers.uartcr >> 1) & 7];
    this.frame = { sending, bits, rate, age: 0, samples: [] };
  }

  tick() {
    this.clock++;
    if (this.stopped || !this.frame) return;
    const { sending, rate } = this.frame;
    const age = ++this.frame.age;
    if (!sending) return void ([3, 4, 5].includes((age / (rate / 8)) % 8) && this.sample());
    if (age === 11 * rate) {
      this.frame = undefined;
      this.registers.uartcr |= 0x40;
    }
    if (age % rate === 0) this.showPins();
  }

  sample() {
    const { samples, bits } = this.frame;
    if (samples.push(Number(this.isHigh(4))) < 3) return;
    bits.push(samples.splice(0).sort()[1]);
    if (bits[0] === 1 || bits.length === 11) this.frame = undefined;
    if (bits.length < 11) return;
    this.registers.uartdr = parseInt(bits.slice(1, 9).reverse().join(''), 2);
    this.registers.uartcr = (this.registers.uartcr & 0xfe) | 0x80 | bits[9];
  }

  writeRegister(name, value) {
    const r = this.registers;
    r[name] = name === 'uartcr' ? (value & 0x3f) | (value & r.uartcr & 0xc0) : value;
    if (name === 'sdsr') Object.assign(this.spi, { pulses: 0, interrupts: true, used: true });
    if (name === 'sidr') this.spi.interrupts = false;
    if (name !== 'uartdr') return;
    r.uartcr &= 0xbf;
    this.startFrame(true, [0, ...[0, 1, 2, 3, 4, 5, 6, 7].map((n) => bit(value, n)), bit(r.uartcr, 0), 1]);
  }
}

/** Port C of an ST6265, with its SPI. */
export class St6265SpiModel extends PortModel {
  registers = { spidsr: 0, spidiv: 0, spimod: 0, miscr: 0 };
  /** `active`: the clock has left its rest. `wait` counts a master's clocks to its next edge. */
  transfer = undefined;
  sout = 0;
  sampled = 0;

  constructor() {
    super('C');
  }

  get requests() {
    return bit(this.registers.spidiv, 7) === 1 && bit(this.registers.spimod, 6) === 1;
  }

  levelOf(number) {
    const { spimod, miscr } = this.registers;
    if (number === 4 && bit(spimod, 4)) return bit(spimod, 0) ^ Number(this.transfer?.active ?? false);
    return number === 3 && bit(miscr, 0) ? this.sout : this.portLevel(number);
  }

  showPins() {
    const { spimod, spidiv, spidsr } = this.registers;
    if (!bit(spimod, 5)) this.sout = bit(spidsr, 7);
    if (bit(spimod, 7) && (!bit(spimod, 2) || this.isHigh(2))) this.transfer ??= { bits: 0, active: false };
    const { transfer } = this;
    const half = (13 * [1, 2, 4, 8, 16, 32, 64, 256][spidiv & 7]) / 2;
    if (transfer)
      transfer.wait = bit(spimod, 4) ? transfer.wait || (transfer.active ? Math.ceil(half) : Math.floor(half)) : 0;
    super.showPins();
  }

  edge(number, rose) {
    const { spimod } = this.registers;
    const leavesRest = Number(rose) !== bit(spimod, 0);
    if (number === 4 && !bit(spimod, 4) && this.transfer && leavesRest !== this.transfer.active) this.pulse();
  }

  tick() {
    this.clock++;
    if (this.stopped || !this.transfer?.wait || --this.transfer.wait > 0) return;
    this.pulse();
    this.showPins();
  }

  pulse() {
    const { registers: r, transfer } = this;
    transfer.active = !transfer.active;
    if (Number(transfer.active) !== bit(r.spimod, 5)) this.sampled = bit(r.spimod, 3) && Number(this.isHigh(2));
    if (transfer.active) return void (this.sout = bit(r.spidsr, 7));
    r.spidsr = (r.spidsr * 2 + this.sampled) % 256;
    if (++transfer.bits < ((r.spidiv >> 3) & 15)) return;
    this.transfer = undefined;
    r.spimod &= 0x7f;
    r.spidiv |= bit(r.spimod, 6) << 7;
  }

  writeRegister(name, value) {
    const r = this.registers;
    if (name === 'spimod' && !bit(r.spimod, 7) && (r.spidiv & 0x78) === 0) value &= 0x7f;
    r[name] = name === 'spidiv' ? value & (r.spidiv | 0x7f) : value;
    if (!bit(r.spimod, 7)) this.transfer = undefined;
  }
}

/** The 32 kHz oscillator of an ST6240. It goes on in STOP. */
export class Oscillator32kModel {
  clock = 0;
  outputs = [];
  ocr32 = 0;
  age = 0;

  constructor(readonly hertz) {}

  get requests() {
    return this.ocr32 >= 0xc0;
  }

  tick() {
    this.clock++;
    this.age = bit(this.ocr32, 5) ? this.age + 1 : 0;
    if (this.age > 0 && this.age % (this.hertz / 2) === 0) this.ocr32 |= 0x40;
  }

  read() {
    return this.ocr32;
  }

  write(_, value) {
    this.ocr32 = (value & 0xbf) | (value & this.ocr32);
  }
}
