import { html, nothing, svg, type TemplateResult } from 'lit';

const BODY = 'M11 31V17a9 9 0 0 1 18 0v14h2v4H9v-4z';

/**
 * We draw our own LED, because Wokwi's lights up through a `style` attribute, which the content security policy
 * refuses.
 */
export function ledPicture(color: string, brightness: number): TemplateResult {
  // The eye sees even a short duty as clearly lit.
  const light = svg`<g class="light" opacity=${0.3 + 0.7 * brightness}>
    <circle class="halo" cx="20" cy="21" r="14" fill=${color} />
    <path d=${BODY} fill=${color} />
    <ellipse class="core" cx="20" cy="21" rx="4" ry="6" />
  </g>`;
  return html`<svg class="led" width="40" height="50" viewBox="0 0 40 50" aria-hidden="true">
    <path class="leads" d="M16 35v14M24 35v11" />
    <path class="body" d=${BODY} fill=${color} />
    ${brightness > 0 ? light : nothing}
  </svg>`;
}
