const [PIECE, PIECES] = [512, 128];
export const TEXT_LIMIT = PIECE * PIECES;

/** The latest bytes of a stream, as text. Full pieces are strings, which snapshots share and need not copy. */
export class TextLog {
  readonly state = { count: 0, pieces: Array<string>(PIECES).fill(''), tail: new Uint8Array(PIECE) };

  add(byte: number): void {
    const { state } = this;
    state.tail[state.count++ % PIECE] = byte;
    if (state.count % PIECE === 0)
      state.pieces[(state.count / PIECE - 1) % PIECES] = String.fromCharCode(...state.tail);
  }

  last(length = TEXT_LIMIT): string {
    const { count, pieces, tail } = this.state;
    const full = Math.floor(count / PIECE);
    let text = String.fromCharCode(...tail.subarray(0, count % PIECE));
    for (let piece = full - 1; piece >= 0 && text.length < length; piece--) text = pieces[piece % PIECES] + text;
    return text.slice(-length);
  }
}
