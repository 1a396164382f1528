import { html, svg, type TemplateResult } from 'lit';
import type { PartView } from '../../../core/circuit/views';
import { formatFrequency } from '../../../core/text/quantities';

type LagView = Extract<PartView, { type: 'lag' }>;

const [WAVE_WIDTH, WAVE_HEIGHT, WAVE_STEPS] = [96, 48, 24];

export const lagReading = (value: number, { unit }: LagView): string =>
  unit === 'V' ? `${value.toFixed(2)} V` : formatFrequency(Number(value.toFixed(1)));

/** A dial between its two ends, and a field for each end, to change the load. */
export function lagPicture(part: string, view: LagView, setEnds: (ends: [number, number]) => void): TemplateResult {
  const { value, low, high, unit, isDriven } = view;
  const share = high === low ? 0 : Math.max(0, Math.min(1, (value - low) / (high - low)));
  const field = (index: number): TemplateResult => {
    const onChange = ({ currentTarget }: Event): void => {
      const { valueAsNumber } = currentTarget as HTMLInputElement;
      if (valueAsNumber >= 0) setEnds(index === 0 ? [valueAsNumber, high] : [low, valueAsNumber]);
    };
    return html`<input
      type="number"
      min="0"
      step="any"
      aria-label="${index === 0 ? 'Low' : 'High'} end of ${part}, in ${unit}"
      .valueAsNumber=${index === 0 ? low : high}
      @change=${onChange}
    />`;
  };
  return html`<svg class="dial" viewBox="-50 -46 100 52" role="img" aria-label=${lagReading(value, view)}>
      <path class="track" d="M-40 0A40 40 0 0 1 40 0" />
      <path class="level" d="M-40 0A40 40 0 0 1 40 0" pathLength="1" stroke-dasharray="${share} 2" />
      <path class="needle" d="M0 0H-33" transform="rotate(${180 * share})" />
      <circle class=${isDriven ? 'hub driven' : 'hub'} r="4" />
    </svg>
    <span class="ends">${field(0)} to ${field(1)} ${unit}</span>`;
}

/** One period of the mains, with what the triac conducts of it filled in. */
export function triacPicture({ fired, power }: Extract<PartView, { type: 'triac' }>): TemplateResult {
  const x = (halves: number): string => ((halves * WAVE_WIDTH) / 2).toFixed(1);
  const wave = (from: number, to: number): string =>
    Array.from({ length: WAVE_STEPS + 1 }, (_, step) => {
      const halves = from + ((to - from) * step) / WAVE_STEPS;
      return `L${x(halves)} ${((2 - WAVE_HEIGHT / 2) * Math.sin(Math.PI * halves)).toFixed(1)}`;
    }).join('');
  return html`<svg
    class="mains"
    viewBox="0 ${-WAVE_HEIGHT / 2} ${WAVE_WIDTH} ${WAVE_HEIGHT}"
    role="img"
    aria-label="${Math.round(power * 100)}% of full power"
  >
    ${fired.map((point, half) => svg`<path class="conducted" d="M${x(half + point)} 0${wave(half + point, half + 1)}Z" />`)}
    <path class="wave" d="M0 0${wave(0, 1)}${wave(1, 2)}Z" />
  </svg>`;
}
