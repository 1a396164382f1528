// What the board draws of each part. The webview imports this file, so it holds nothing but types.

export interface LcdView {
  readonly type: 'hd44780';
  readonly columns: number;
  readonly text: readonly string[];
  /** Row by row. */
  readonly codes: readonly number[];
  /** The eight characters that a program defines: eight rows each, with the leftmost dot in bit 4. */
  readonly glyphs: readonly number[];
  /** The cursor's index in `codes`, or -1 when it is outside the visible characters. */
  readonly cursorAt: number;
  readonly cursor: boolean;
  readonly blink: boolean;
}

export type PartView =
  | LcdView
  | { readonly type: 'led'; readonly color: string; readonly brightness: number }
  | { readonly type: 'button'; readonly pressed: boolean }
  | { readonly type: 'pull'; readonly to: string }
  | { readonly type: 'potentiometer'; readonly volts: number }
  | { readonly type: 'pulses'; readonly frequency: number }
  /** A byte for each digit, with segment a in bit 0. */
  | {
      readonly type: 'seven-segment';
      readonly patterns: readonly number[];
      readonly text: string;
      readonly flickers: boolean;
    }
  | { readonly type: 'keypad'; readonly keys: readonly (readonly string[])[]; readonly pressed: readonly string[] }
  /** `text` is the most recent text that the terminal received. */
  | { readonly type: 'serial'; readonly text: string; readonly format: string; readonly canSend: boolean }
  /** `bytes` start at the address `first`. */
  | {
      readonly type: 'i2c-eeprom';
      readonly bytes: readonly number[];
      readonly first: number;
      readonly size: number;
      readonly busy: boolean;
    }
  | {
      readonly type: 'lag';
      readonly value: number;
      readonly unit: 'V' | 'Hz';
      readonly low: number;
      readonly high: number;
      readonly isDriven: boolean;
    }
  /** `fired` is where in the latest positive and negative half cycle it began to conduct, from 0 to 1. */
  | { readonly type: 'triac'; readonly power: number; readonly fired: readonly number[] }
  | { readonly type: '74hc595'; readonly outputs: number };
