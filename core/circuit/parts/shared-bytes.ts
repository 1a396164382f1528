const PIECE = 256;

/** A large memory that seldom changes. Its pieces are strings, which snapshots share and need not copy. */
export class SharedBytes {
  readonly state: string[];

  constructor(first: Uint8Array) {
    this.state = Array.from({ length: Math.ceil(first.length / PIECE) }, (_, piece) =>
      String.fromCharCode(...first.subarray(piece * PIECE, (piece + 1) * PIECE)),
    );
  }

  get(address: number): number {
    return this.state[Math.floor(address / PIECE)].charCodeAt(address % PIECE);
  }

  set(address: number, byte: number): void {
    const [piece, offset] = [Math.floor(address / PIECE), address % PIECE];
    const old = this.state[piece];
    // Joining makes a flat string, where + would keep a chain of all the earlier ones.
    this.state[piece] = [old.slice(0, offset), String.fromCharCode(byte), old.slice(offset + 1)].join('');
  }

  slice(first: number, count: number): number[] {
    return Array.from({ length: count }, (_, offset) => this.get(first + offset));
  }
}
