// The usual character ROM of the HD44780, after table 4 of Hitachi's datasheet.

const GLYPH_CODES = 0x10;
const [FIRST_KATAKANA, FIRST_KATAKANA_IN_UNICODE] = [0xa1, 0xff61];
const FIRST_SIGN = 0xdf;
const SIGNS = '°|α|ä|β|ε|µ|σ|ρ|g|√|⁻¹|j|ˣ|¢|£|ñ|ö|p|q|θ|∞|Ω|ü|Σ|π|x̄|y|千|万|円|÷| |█'.split('|');
const NOT_ASCII: Readonly<Record<number, string | undefined>> = { 0x5c: '¥', 0x7e: '→', 0x7f: '←' };

/** The character that the display shows for a code. A character that the program defines is given as its code. */
export function characterOfCode(code: number): string {
  if (code >= FIRST_SIGN) return SIGNS[code - FIRST_SIGN];
  if (code >= FIRST_KATAKANA) return String.fromCharCode(FIRST_KATAKANA_IN_UNICODE + code - FIRST_KATAKANA);
  if (code >= 0x80 || (code >= GLYPH_CODES && code < 0x20)) return ' ';
  return NOT_ASCII[code] ?? String.fromCharCode(code);
}
