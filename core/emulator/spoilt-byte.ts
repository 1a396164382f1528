/**
 * What an EEPROM holds where the power failed during a write. On a chip it may be anything. Here it is the same in
 * every run, and neither the old byte nor the new one, so that firmware which trusts either is found out.
 */
export function spoiltByte(old: number, written: number): number {
  return (written ^ 0xa5) === old ? written ^ 0x5a : written ^ 0xa5;
}
