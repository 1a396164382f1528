import { html, render } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { BoardValue } from '../../../debugger/protocol';
import { byId } from './dom';

/** The live values, and the field that adds one. Lit escapes the user's text, so none of it becomes markup. */
export class ValuesView {
  private readonly field = byId<HTMLInputElement>('new-value');

  constructor(
    add: (expression: string) => void,
    private readonly remove: (expression: string) => void,
  ) {
    this.field.onkeydown = ({ key, isComposing }) => {
      if (key !== 'Enter' || isComposing) return;
      add(this.field.value);
      this.field.value = '';
    };
  }

  show(values: readonly BoardValue[]): void {
    const removeAndStay = (expression: string): void => {
      this.remove(expression);
      // Move the focus to the field, since the button that has it is about to be removed.
      this.field.focus();
    };
    render(
      repeat(
        values,
        ({ expression }) => expression,
        ({ expression, text, isError }) =>
          html`<li data-value=${expression} class=${isError ? 'error' : ''}>
            <b>${expression}</b> <span class="reading">${text}</span>
            <button title="Remove" aria-label="Remove ${expression}" @click=${() => removeAndStay(expression)}>
              ×
            </button>
          </li>`,
      ),
      byId('values'),
    );
  }
}
