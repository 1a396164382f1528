import '@wokwi/elements/dist/esm/7segment-element';
import '@wokwi/elements/dist/esm/pushbutton-element';
import '@wokwi/elements/dist/esm/resistor-element';
import { html, render, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import type { PartView } from '../../../core/circuit/views';
import { SUPPLY_VOLTS } from '../../../core/devices/signals';
import { hex, hexBytes, hexDigits } from '../../../core/text/numbers';
import { formatFrequency } from '../../../core/text/quantities';
import type { BoardPart, BoardState, PartWork } from '../../../debugger/protocol';
import { HeldKeys } from './held-keys';
import './knob';
import { lcdPicture } from './lcd';
import { ledPicture } from './led';
import { lagPicture, lagReading, triacPicture } from './plant-pictures';
import { terminal } from './terminal';

type View<Type> = Extract<PartView, { type: Type }>;

const ROW_BYTES = 8;
const bitsOf = (byte: number): number[] => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1);

const valueOf = ({ currentTarget }: Event): string => (currentTarget as HTMLInputElement).value;

function dump({ bytes, first, size }: View<'i2c-eeprom'>): string {
  return Array.from({ length: bytes.length / ROW_BYTES }, (_, index) => {
    const row = bytes.slice(index * ROW_BYTES, (index + 1) * ROW_BYTES);
    const text = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.')).join('');
    return `${hexDigits(first + index * ROW_BYTES, size > 0x1000 ? 4 : 3)}  ${hexBytes(row)}  ${text}`;
  }).join('\n');
}

/** What stands after a part's id. */
function readingOf(view: PartView): string {
  if (view.type === 'led') return `${Math.round(view.brightness * 100)}%`;
  if (view.type === 'potentiometer') return `${view.volts.toFixed(2)} V`;
  if (view.type === 'pull') return `to ${view.to}`;
  if (view.type === 'pulses') return formatFrequency(view.frequency);
  if (view.type === 'serial') return view.format;
  if (view.type === 'lag') return lagReading(view.value, view);
  if (view.type === 'triac') return `${Math.round(view.power * 100)}%`;
  if (view.type === 'seven-segment') return view.flickers ? 'flickers' : '';
  if (view.type === '74hc595') return hex(view.outputs);
  return view.type === 'i2c-eeprom' && view.busy ? 'writing' : '';
}

/** Draws the parts of the circuit. Lit escapes all text from the user or the firmware, so none of it becomes markup. */
export class PartsView {
  private readonly heldKeys = new HeldKeys();

  constructor(
    private readonly element: HTMLElement,
    private readonly work: (work: PartWork) => void,
  ) {}

  show({ parts, now, running }: BoardState): void {
    this.heldKeys.setTime(running ? now : undefined);
    const figure = ({ id, view }: BoardPart): TemplateResult =>
      html`<figure data-part=${id} data-type=${view.type}>
        ${this.picture(id, view)}
        <figcaption><b>${id}</b> <span class="reading">${readingOf(view)}</span></figcaption>
      </figure>`;
    render(
      repeat(parts, ({ id }) => id, figure),
      this.element,
    );
  }

  private picture(part: string, view: PartView): TemplateResult {
    switch (view.type) {
      case 'led':
        return ledPicture(view.color, view.brightness);
      case 'button':
        return this.button(part, true, view.pressed);
      case 'keypad':
        return this.keypad(part, view);
      case 'pull':
        return html`<wokwi-resistor value="10000"></wokwi-resistor>`;
      case 'potentiometer':
        return this.knob(part, view);
      case 'pulses':
        return this.frequencyField(part, view);
      case 'seven-segment':
        return html`<wokwi-7segment
          role="img"
          aria-label=${view.text}
          pins="none"
          offColor="#2a2020"
          .digits=${view.patterns.length}
          .values=${view.patterns.flatMap(bitsOf)}
        ></wokwi-7segment>`;
      case 'hd44780':
        return lcdPicture(view);
      case 'serial':
        return terminal(part, view, (send) => this.work({ part, action: { send } }));
      case 'i2c-eeprom':
        return html`<div class="dump" tabindex="0" role="group" aria-label="Bytes of ${part}">${dump(view)}</div>`;
      case 'lag':
        return lagPicture(part, view, (ends) =>
          this.work({ part, action: view.unit === 'V' ? { volts: ends } : { frequency: ends } }),
        );
      case 'triac':
        return triacPicture(view);
      case '74hc595':
        return html`<div class="outputs">
          ${bitsOf(view.outputs).map((level, bit) => html`<span data-level=${level}>Q${bit}</span>`)}
        </div>`;
    }
  }

  /** Presses or releases a key. `key` is true for a single button, which has no key name. */
  private hold(part: string, key: string | true, isDown: boolean): void {
    const name = JSON.stringify([part, key]);
    if (isDown) this.heldKeys.press(name, () => this.work({ part, action: { press: key } }));
    else
      this.heldKeys.release(name, () =>
        this.work({ part, action: key === true ? { press: false } : { release: key } }),
      );
  }

  private button(part: string, key: string | true, pressed: boolean): TemplateResult {
    const isDown = this.heldKeys.shows(JSON.stringify([part, key]), pressed);
    return html`<span class="key" data-key=${key}>
      <wokwi-pushbutton
        color=${key === true ? 'red' : '#2f6fbf'}
        .label=${key === true ? part : key}
        .pressed=${live(isDown)}
        @button-press=${() => this.hold(part, key, true)}
        @button-release=${() => this.hold(part, key, false)}
      ></wokwi-pushbutton>
      <span class="legend ${key !== true && [...key].length > 2 ? 'long' : ''}" aria-hidden="true"
        >${key === true ? '' : key}</span
      >
    </span>`;
  }

  /** Draws a keypad. While it has the focus, typing a character presses the key of that name. */
  private keypad(part: string, { keys, pressed }: View<'keypad'>): TemplateResult {
    // Only one-character names can be typed, so that a key called Enter or Tab does not take over those keys.
    const names = keys.flat().filter((key) => key !== ' ' && [...key].length === 1);
    const onKey = ({ key, type, ctrlKey, metaKey }: KeyboardEvent): void => {
      const name = [key, key.toUpperCase(), key.toLowerCase()].find((spelling) => names.includes(spelling));
      if (name && type === 'keydown' && !ctrlKey && !metaKey) this.hold(part, name, true);
      else if (name) this.hold(part, name, false);
      // If Shift is released first, the key's keyup event has another name, so release all keys.
      else if (key === 'Shift' && type === 'keyup') letGo();
    };
    const letGo = (): void => names.forEach((name) => this.hold(part, name, false));
    const onLeave = ({ currentTarget, relatedTarget }: FocusEvent): void => {
      if (!(currentTarget as Node).contains(relatedTarget as Node | null)) letGo();
    };
    return html`<div class="keypad" @keydown=${onKey} @keyup=${onKey} @focusout=${onLeave}>
      ${keys.map((row) => html`<div>${row.map((key) => (key === ' ' ? html`<span class="key"></span>` : this.button(part, key, pressed.includes(key))))}</div>`)}
    </div>`;
  }

  private knob(part: string, { volts }: View<'potentiometer'>): TemplateResult {
    // Wokwi's knob takes keys through a hidden slider that does not follow the knob, so set that first. The slider's
    // own input event arrives here too, and is ignored.
    const onKey = (event: Event): void => void ((event.composedPath()[0] as HTMLInputElement).value = valueOf(event));
    const onInput = (event: Event): void => {
      if (!event.composed) this.work({ part, action: { volts: Number(valueOf(event)) } });
    };
    return html`<st6-knob
      .max=${SUPPLY_VOLTS}
      .step=${0.01}
      .value=${volts}
      @keydown=${onKey}
      @input=${onInput}
    ></st6-knob>`;
  }

  private frequencyField(part: string, { frequency }: View<'pulses'>): TemplateResult {
    const onChange = ({ currentTarget }: Event): void => {
      const { valueAsNumber } = currentTarget as HTMLInputElement;
      if (valueAsNumber >= 0) this.work({ part, action: { frequency: valueAsNumber } });
    };
    return html`<label
      ><input
        type="number"
        min="0"
        step="any"
        aria-label="Frequency of ${part}"
        .valueAsNumber=${Number(frequency.toPrecision(7))}
        @change=${onChange}
      />
      Hz</label
    >`;
  }
}
