import { SUPPLY_VOLTS } from '../../../core/devices/signals';
import type { BoardPin, PinDrive } from '../../../debugger/protocol';
import { create, setText } from './dom';

type Drive = (drive: PinDrive) => void;

const SHORT_MODES: Readonly<Record<string, string>> = {
  'input with pull-up': 'pull-up',
  'floating input': 'input',
  'interrupt input': 'interrupt',
  'analog input': 'analog',
  'open-drain output': 'open drain',
  'push-pull output': 'output',
  'timer output': 'timer',
};
const SHORT_PORT = 6;
const KEY_VOLTS: Readonly<Record<string, number | null | undefined>> = { 0: 0, 1: SUPPLY_VOLTS, z: null };

/** A pin with a pull-up is pressed and released. One without goes high, low, and free. */
function voltsAfterClick({ mode, volts }: BoardPin): number | null {
  if (mode === 'input with pull-up' || mode === 'interrupt input') return volts === null ? 0 : null;
  return volts === null ? SUPPLY_VOLTS : volts > 0 ? 0 : null;
}

/** Another driver may share an open-drain line, and a driven pin can always be let go. */
const takesInput = ({ isOutput, mode, volts }: BoardPin): boolean =>
  !isOutput || mode === 'open-drain output' || volts !== null;

class PinView {
  private readonly cell: HTMLElement;
  private readonly button: HTMLButtonElement;
  private readonly lamp: HTMLElement;
  private readonly mode: HTMLElement;
  private readonly slider: HTMLInputElement;

  constructor(
    parent: HTMLElement,
    private pin: BoardPin,
    drive: Drive,
  ) {
    const { name } = pin;
    this.cell = create('div', 'pin', parent);
    this.cell.dataset.pin = name;
    this.button = create('button', '', this.cell);
    create('span', 'name', this.button, name);
    this.lamp = create('span', 'lamp', this.button);
    this.mode = create('span', 'mode', this.button);
    this.slider = Object.assign(create('input', '', this.cell), {
      type: 'range',
      min: '0',
      max: String(SUPPLY_VOLTS),
      step: '0.01',
      ariaLabel: `Voltage at ${name}`,
    });
    this.slider.oninput = () => drive({ pin: name, volts: this.slider.valueAsNumber });
    this.button.onclick = () => {
      if (takesInput(this.pin)) drive({ pin: name, volts: voltsAfterClick(this.pin) });
    };
    this.button.onkeydown = ({ key }) => {
      const volts = KEY_VOLTS[key.toLowerCase()];
      if (volts !== undefined && takesInput(this.pin)) drive({ pin: name, volts });
    };
  }

  show(pin: BoardPin): void {
    const { name, mode, level, duty, volts, isOutput } = (this.pin = pin);
    const isAnalog = mode === 'analog input';
    const reading = isAnalog
      ? (volts ?? 0).toFixed(2)
      : duty === null
        ? String(level ?? 'Z')
        : `${Math.round(duty * 100)}%`;
    Object.assign(this.cell.dataset, {
      kind: isOutput ? 'output' : isAnalog ? 'analog' : 'input',
      level: String(level),
      driven: String(volts !== null),
    });
    this.lamp.style.setProperty('--glow', String(duty ?? level ?? 0));
    setText(this.lamp, reading);
    setText(this.mode, SHORT_MODES[mode] ?? mode);
    this.button.title =
      this.button.ariaLabel = `${name}: ${mode}, ${level === null && !isAnalog ? 'floating' : reading}${volts === null ? '' : `, driven at ${volts} V`}`;
    this.button.ariaDisabled = String(!takesInput(pin));
    this.slider.hidden = !isAnalog;
    if (!this.slider.matches(':active')) this.slider.valueAsNumber = volts ?? 0;
  }
}

/** One row of pins for each port. */
export class PortsView {
  private views = new Map<string, PinView>();

  constructor(
    private readonly element: HTMLElement,
    private readonly drive: Drive,
  ) {}

  show(pins: readonly BoardPin[]): void {
    if (pins.length !== this.views.size || !pins.every(({ name }) => this.views.has(name))) this.layOut(pins);
    for (const pin of pins) this.views.get(pin.name)?.show(pin);
  }

  private layOut(pins: readonly BoardPin[]): void {
    this.element.replaceChildren();
    this.views = new Map();
    const ports = [...new Set(pins.map((pin) => pin.port))];
    // The timer's one pin fits beside a short first port, and saves a row there.
    if (ports.at(-1) === '' && pins.filter((pin) => pin.port === ports[0]).length <= SHORT_PORT)
      ports.splice(1, 0, ...ports.splice(-1));
    for (const port of ports) {
      const group = create('div', 'port', this.element);
      create('h2', '', group, port ? `Port ${port}` : 'Timer');
      const row = create('div', 'pins', group);
      for (const pin of pins.filter((candidate) => candidate.port === port))
        this.views.set(pin.name, new PinView(row, pin, this.drive));
    }
  }
}

/** A button that is down for as long as the pointer or a key holds it. */
export function bindPushButton(button: HTMLElement, changed: (pressed: boolean) => void): void {
  let pressed = false;
  const set = (value: boolean): void => {
    if (value !== pressed) changed((pressed = value));
  };
  button.onpointerdown = () => set(true);
  button.onkeydown = ({ key }) => (key === ' ' || key === 'Enter' ? set(true) : undefined);
  button.onpointerup = button.onpointerleave = button.onkeyup = button.onblur = () => set(false);
}
