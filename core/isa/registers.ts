export type RegisterName = 'a' | 'x' | 'y' | 'v' | 'w';

/** The CPU's registers are ordinary bytes of the data space. */
export const REGISTER_ADDRESS: Readonly<Record<RegisterName, number>> = { a: 0xff, x: 0x80, y: 0x81, v: 0x82, w: 0x83 };

export const REGISTER_NAMES = Object.keys(REGISTER_ADDRESS) as readonly RegisterName[];

export function isRegisterName(lowerCase: string): lowerCase is RegisterName {
  return lowerCase.length === 1 && Object.hasOwn(REGISTER_ADDRESS, lowerCase);
}
