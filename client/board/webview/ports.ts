import { html, noChange, nothing, render, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { SUPPLY_VOLTS } from '../../../core/devices/signals';
import type { BoardPin, PinDrive } from '../../../debugger/protocol';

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

/**
 * A click on a pin with a pull-up toggles it between low and released. Any other pin goes from high to low to released.
 */
function voltsAfterClick({ mode, volts }: BoardPin): number | null {
  if (mode === 'input with pull-up' || mode === 'interrupt input') return volts === null ? 0 : null;
  return volts === null ? SUPPLY_VOLTS : volts > 0 ? 0 : null;
}

/**
 * Whether the user may drive a pin. That includes an open-drain output, whose line may be shared, and a driven pin, so
 * that it can be released.
 */
const takesInput = ({ isOutput, mode, volts }: BoardPin): boolean =>
  !isOutput || mode === 'open-drain output' || volts !== null;

function readingOf({ mode, level, duty, measured }: BoardPin): string {
  if (mode === 'analog input') return measured.toFixed(2);
  return duty === null ? String(level ?? 'Z') : `${Math.round(duty * 100)}%`;
}

function description(pin: BoardPin): string {
  const { name, mode, level, volts, labels } = pin;
  const reading = level === null && mode !== 'analog input' ? 'floating' : readingOf(pin);
  const wired = labels.length > 0 ? `, wired to ${labels.join(' and ')}` : '';
  return `${name}: ${mode}, ${reading}${volts === null ? '' : `, driven at ${volts} V`}${wired}`;
}

/** A program may switch between its analog pins, so a pin that has been analog keeps its slider and its size. */
function slider({ name, measured, volts, mode }: BoardPin, drive: Drive): TemplateResult {
  const isDragged = document.querySelector(`[data-pin=${name}] input:active`) !== null;
  const shown = volts ?? (mode === 'analog input' ? measured : undefined);
  return html`<input
    type="range"
    min="0"
    max=${SUPPLY_VOLTS}
    step="0.01"
    value="0"
    aria-label="Voltage at ${name}"
    .value=${isDragged || shown === undefined ? noChange : live(String(shown))}
    @input=${({ target }: Event) => drive({ pin: name, volts: (target as HTMLInputElement).valueAsNumber })}
  />`;
}

function pinCell(pin: BoardPin, drive: Drive): TemplateResult {
  const { name, mode, level, duty, volts, isOutput, hasBeenAnalog, labels } = pin;
  const driveAt = (wanted: number | null | undefined): void => {
    if (wanted !== undefined && takesInput(pin)) drive({ pin: name, volts: wanted });
  };
  return html`<div
    class="pin ${hasBeenAnalog ? 'wide' : ''}"
    data-pin=${name}
    data-kind=${isOutput ? 'output' : mode === 'analog input' ? 'analog' : 'input'}
    data-level=${String(level)}
    data-driven=${String(volts !== null)}
  >
    <button
      title=${description(pin)}
      aria-label=${description(pin)}
      aria-disabled=${String(!takesInput(pin))}
      @click=${() => driveAt(voltsAfterClick(pin))}
      @keydown=${({ key }: KeyboardEvent) => driveAt(KEY_VOLTS[key.toLowerCase()])}
    >
      <span class="name">${name}</span>
      <span class="lamp" .style=${`--glow: ${duty ?? level ?? 0}`}>${readingOf(pin)}</span>
      <span class="mode">${SHORT_MODES[mode] ?? mode}</span>
      ${labels.map((label) => html`<span class="wired">${label}</span>`)}
    </button>
    ${hasBeenAnalog ? slider(pin, drive) : nothing}
  </div>`;
}

/** One row of pins for each port. */
export function showPorts(element: HTMLElement, pins: readonly BoardPin[], drive: Drive): void {
  const pinsOf = (port: string): BoardPin[] => pins.filter((pin) => pin.port === port);
  const ports = [...new Set(pins.map((pin) => pin.port))];
  // The timer's one pin fits beside a short first port, and saves a row there.
  if (ports.at(-1) === '' && pinsOf(ports[0]).length <= SHORT_PORT) ports.splice(1, 0, ...ports.splice(-1));
  const row = (port: string): TemplateResult =>
    html`<div class="port">
      <h2>${port ? `Port ${port}` : 'Timer'}</h2>
      <div class="pins">${pinsOf(port).map((pin) => pinCell(pin, drive))}</div>
    </div>`;
  render(ports.map(row), element);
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
