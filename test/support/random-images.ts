import fc from 'fast-check';
import { emptyImage, writeBytes } from '../../core/image/rom-image';

/** Near the places where something changes: ends of pages, reserved areas and the vectors. */
const start = fc
  .tuple(fc.constantFrom(0, 0x80, 0x7e0, 0x880, 0xf90, 0xfe0, 0x1000, 0x17e0, 0x4f80), fc.nat(40))
  .map(([base, offset]) => base + offset);
const piece = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 12 }).map((bytes) => [...bytes]),
  fc.string({ minLength: 4, maxLength: 8 }).map((text) => [...Buffer.from(text)]),
  fc.tuple(
    fc.constantFrom(0x1f, 0x9f, 0x0d, 0x7f, 0xff, 0xdf, 0x5f),
    fc.constantFrom(0x80, 0x83, 0xff, 0xc9, 0xd4),
    fc.constantFrom(0, 4, 0x22),
  ),
  fc
    .tuple(fc.nat(3), fc.constantFrom(0x01, 0x09, 0x11, 0x29), fc.constantFrom(0, 1, 0x7e, 0x88))
    .map(([page, opcode, high]) => [0x0d, 0xca, page, opcode, high]),
);

/** ROM with gaps and pages, in which reset leads to bytes that are mostly code. */
export const anyImage = fc
  .tuple(
    fc.array(fc.tuple(start, fc.array(piece, { minLength: 1, maxLength: 6 })), { minLength: 1, maxLength: 8 }),
    fc.boolean(),
  )
  .map(([runs, hasVector]) => {
    const image = emptyImage();
    for (const [address, pieces] of runs) writeBytes(image, address, pieces.flat());
    const entry = runs[0][0] & 0xfff;
    if (hasVector) writeBytes(image, 0xffe, [((entry & 15) << 4) | 9, entry >> 4]);
    return image;
  });
