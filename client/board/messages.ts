import type { BoardQuery, BoardState, PartWork, PinDrive } from '../../debugger/protocol';

export type FromWebview =
  | { readonly kind: 'query'; readonly query: BoardQuery }
  | { readonly kind: 'drive'; readonly drive: PinDrive }
  | { readonly kind: 'work'; readonly work: PartWork }
  | { readonly kind: 'save'; readonly what: 'stimulus' | 'vcd' };

/** The answer to a query. The webview asks again only after it, so a fast program cannot flood the editor. */
export interface ToWebview {
  readonly state: BoardState | null;
}
