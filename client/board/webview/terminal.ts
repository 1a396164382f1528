import { html, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { PartView } from '../../../core/circuit/views';

const KEY_CODES: Readonly<Record<string, string | undefined>> = {
  Enter: '\r',
  Backspace: '\b',
  Escape: '\x1b',
  Delete: '\x7f',
};

/**
 * The received text as a teletype would print it. Other control codes show as ^A and so on, so nothing that firmware
 * sends is obeyed.
 */
function printed(received: string): string {
  const lines: string[][] = [[]];
  let column = 0;
  // Firmware that ends its lines with CR alone would print them all on top of each other.
  for (const character of received.includes('\n') ? received : received.replaceAll('\r', '\n')) {
    const [code, line] = [character.charCodeAt(0), lines[lines.length - 1]];
    if (character === '\n') lines.push([]);
    if (character === '\n' || character === '\r') column = 0;
    else if (character === '\b') column = Math.max(0, column - 1);
    else line[column++] = code < 0x20 && character !== '\t' ? `^${String.fromCharCode(0x40 + code)}` : character;
  }
  return lines.map((line) => line.join('')).join('\n');
}

/**
 * The character that a key sends. Ctrl+C and Ctrl+V are left for copy and paste, but AltGr, which reports itself as
 * Ctrl with Alt, is let through.
 */
function typed({ key, ctrlKey, altKey, metaKey }: KeyboardEvent): string | undefined {
  if (metaKey || (ctrlKey && !altKey)) return undefined;
  return key.length === 1 ? key : KEY_CODES[key];
}

/** Keeps the end in sight, unless the user has scrolled away from it. */
function follow(screen: Element | undefined): void {
  if (!screen || screen.scrollHeight - screen.scrollTop - screen.clientHeight > 8) return;
  queueMicrotask(() => (screen.scrollTop = screen.scrollHeight));
}

export function terminal(
  id: string,
  { text, canSend }: Extract<PartView, { type: 'serial' }>,
  send: (text: string) => void,
): TemplateResult {
  const onKey = (event: KeyboardEvent): void => {
    const character = canSend ? typed(event) : undefined;
    if (character === undefined) return;
    event.preventDefault();
    send(character);
  };
  const onPaste = ({ clipboardData }: ClipboardEvent): void => {
    if (canSend && clipboardData) send(clipboardData.getData('text').replace(/\r?\n/g, '\r'));
  };
  return html`<div
    class="terminal ${canSend ? 'types' : ''}"
    tabindex="0"
    role="log"
    aria-label=${canSend ? `${id}: type to send` : id}
    ${ref((screen) => follow(screen))}
    .textContent=${printed(text)}
    @keydown=${onKey}
    @paste=${onPaste}
  ></div>`;
}
