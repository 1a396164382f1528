import type { BoardQuery, BoardState, PartWork, PinDrive } from '../../debugger/protocol';

export const SECTIONS = ['parts', 'pins', 'analyser'] as const;
export type Section = (typeof SECTIONS)[number];
/** The sections that the user has opened or folded. */
export type OpenSections = Readonly<Partial<Record<Section, boolean>>>;

export type FromWebview =
  | { readonly kind: 'query'; readonly query: BoardQuery }
  | { readonly kind: 'drive'; readonly drive: PinDrive }
  | { readonly kind: 'work'; readonly work: PartWork }
  | { readonly kind: 'power'; readonly isOn: boolean }
  | { readonly kind: 'travel'; readonly seconds: number }
  | { readonly kind: 'add value' | 'remove value'; readonly expression: string }
  | { readonly kind: 'section'; readonly section: Section; readonly isOpen: boolean }
  | { readonly kind: 'save'; readonly what: 'stimulus' | 'vcd' };

/** The answer to a query. The webview asks again only after it, so a fast program cannot flood the editor. */
export interface ToWebview {
  readonly state: BoardState | null;
  readonly open: OpenSections;
}
