import { isBlankByte } from '../image/fetch';
import { emptyImage, type RomImage } from '../image/rom-image';

export interface Disagreement {
  /** The physical address. */
  readonly address: number;
  /** The byte in each read, or null where a read has none. */
  readonly values: readonly (number | null)[];
}

export interface Vote {
  /** The majority's bytes. Where there is no majority, it has the first read's byte. */
  readonly image: RomImage;
  readonly disagreements: readonly Disagreement[];
  /** The addresses at which no value has more than half of the reads. */
  readonly ties: readonly number[];
}

export function vote(reads: readonly RomImage[]): Vote {
  const [image, disagreements, ties] = [emptyImage(), [] as Disagreement[], [] as number[]];
  for (const address of image.bytes.keys()) {
    const values = reads.map(({ bytes, written }) => (written[address] ? bytes[address] : null));
    const given = values.filter((value) => value !== null);
    if (given.length === 0) continue;
    // A file may leave out blank bytes, so a missing byte agrees with a blank one.
    const isAgreed =
      given.every((value) => value === given[0]) && (given.length === reads.length || isBlankByte(given[0]));
    const winner = isAgreed
      ? given[0]
      : given.find((value) => given.filter((other) => other === value).length * 2 > reads.length);
    if (!isAgreed) disagreements.push({ address, values });
    if (winner === undefined) ties.push(address);
    [image.bytes[address], image.written[address]] = [winner ?? given[0], 1];
  }
  return { image, disagreements, ties };
}
