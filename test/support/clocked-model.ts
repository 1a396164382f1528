/** The timer, AR timer, ADC and watchdog of an ST6265, one clock at a time and with no shortcuts. */
export class ClockedModel {
  clock = 0;
  /** In STOP only the pins count. */
  stopped = false;
  clocksRun = 0;
  pins = { PC1: 1, PB6: 1, PA0: 0 };
  /** Levels that the timers put on their pins, as `clock pin level`. */
  outputs = [];
  resetAt = undefined;
  registers = {
    pscr: 0x7f,
    tcr: 0xff,
    tscr: 0,
    armc: 0,
    arsc0: 0,
    arsc1: 0,
    arrc: 0,
    arcp: 0,
    arlr: 0,
    adcr: 0x40,
    adr: 0,
  };
  latch = { PC1: 0, PB7: 0 };
  shown = { PC1: 1, PB7: 1 };
  arPulses = 0;
  conversion = 0;
  watchdog = { active: false, left: 64 * 3072 };

  get requests() {
    const { tscr, armc, arsc0, adcr } = this.registers;
    return (
      (tscr & 0xc0) === 0xc0 ||
      (adcr & 0xc0) === 0xc0 ||
      [0, 1, 2].some((bit) => arsc0 & (1 << bit) && armc & (4 << bit))
    );
  }

  tick() {
    const r = this.registers;
    this.clock++;
    if (this.stopped) return;
    if (++this.clocksRun % 12 === 0 && r.tscr & 8 && (r.tscr & 0x20 || (r.tscr & 0x10 && this.pins.PC1)))
      this.timerPulse();
    if (r.armc & 0x40 && (r.arsc1 & 3) < 2) this.arPulse();
    if (this.conversion > 0 && --this.conversion === 0)
      Object.assign(r, { adcr: r.adcr | 0x40, adr: Math.min(255, Math.floor((this.pins.PA0 / 5) * 256)) });
    if (--this.watchdog.left === 0 && this.watchdog.active) this.resetAt ??= this.clock;
    this.showPins();
  }

  timerPulse() {
    const r = this.registers;
    const wraps = r.pscr % 2 ** (r.tscr & 7) === 0;
    r.pscr = (r.pscr + 127) % 128;
    if (!wraps) return;
    r.tcr = (r.tcr + 255) % 256;
    if (r.tcr === 0) this.setTimerControl(r.tscr | 0x80);
  }

  setTimerControl(value) {
    const r = this.registers;
    if (value & 0x80 && !(r.tscr & 0x80) && value & 0x20) this.latch.PC1 = (value >> 4) & 1;
    r.tscr = value;
    if (!(value & 8)) r.pscr = 0x7f;
  }

  arPulse() {
    const r = this.registers;
    if (++this.arPulses % (2 ** (r.arsc1 >> 5) * ((r.arsc1 & 3) === 1 ? 3 : 1)) !== 0) return;
    if (++r.arlr === 256) {
      r.arlr = [0, 3].includes(r.armc & 3) ? r.arrc : 0;
      r.arsc0 |= 1;
      this.latch.PB7 = 1;
    }
    if (r.arlr === r.arcp) {
      r.arsc0 |= 2;
      this.latch.PB7 = 0;
    }
  }

  arLoad(value) {
    this.registers.arlr = value;
    this.arPulses = 0;
  }

  showPins() {
    const { tscr, armc } = this.registers;
    const levels = { PC1: tscr & 0x20 ? this.latch.PC1 : this.pins.PC1, PB7: armc & 0x20 ? this.latch.PB7 : 1 };
    const timerInputRose = levels.PC1 > this.shown.PC1;
    for (const pin of ['PC1', 'PB7'])
      if (levels[pin] !== this.shown[pin]) this.outputs.push(`${this.clock} ${pin} ${levels[pin]}`);
    this.shown = levels;
    if (timerInputRose && (tscr & 0x38) === 8) this.timerPulse();
  }

  drive(pin, value) {
    const r = this.registers;
    const changed = this.pins[pin] !== value;
    this.pins[pin] = value;
    if (pin === 'PB6' && changed) {
      if (value && r.armc & 0x40 && (r.arsc1 & 3) === 2) this.arPulse();
      if (((r.arsc1 >> 2) & 3) === (value ? 1 : 3)) {
        r.arsc0 |= 4;
        if ([1, 2].includes(r.armc & 3)) r.arrc = r.arlr;
        if ((r.armc & 3) >= 2) this.arLoad((r.armc & 3) === 2 ? 0 : r.arrc);
      }
    }
    this.showPins();
  }

  read(name) {
    return this.registers[name];
  }

  write(name, value) {
    const r = this.registers;
    if (name === 'tscr') this.setTimerControl(value);
    else if (name === 'pscr') r.pscr = r.tscr & 8 ? value & 0x7f : 0x7f;
    else if (name === 'arsc0') r.arsc0 &= value;
    else if (name === 'arlr') this.arLoad(value);
    else if (name === 'armc') r.armc = value & 0x7f;
    else if (name === 'adcr') this.writeAdc(value);
    else if (name === 'wdgr') this.writeWatchdog(value);
    else r[name] = value;
    if (name === 'tcr' && value === 0) this.setTimerControl(r.tscr | 0x80);
    if (name === 'armc' && value & 0x80) this.arLoad(r.arrc);
    this.showPins();
  }

  writeAdc(value) {
    const starts = (value & 0x30) === 0x30;
    this.registers.adcr = (value & 0x9f) | (starts ? 0 : this.registers.adcr & 0x40);
    this.conversion = starts ? 560 : value & 0x10 ? this.conversion : 0;
  }

  writeWatchdog(value) {
    const count = parseInt([...value.toString(2).padStart(8, '0').slice(0, 6)].reverse().join(''), 2);
    this.watchdog = { active: this.watchdog.active || (value & 1) === 1, left: (count + 1) * 3072 };
    if (this.watchdog.active && !(value & 2)) this.resetAt ??= this.clock;
  }
}
