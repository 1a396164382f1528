const POLYNOMIAL = 0x1021;

/** CRC-16/IBM-3740, also known as CCITT-FALSE. Unlike a sum, it changes when bytes only trade places. */
export function crcOf(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? POLYNOMIAL : 0)) & 0xffff;
  }
  return crc;
}
