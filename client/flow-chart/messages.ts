import type { Chart, ChartPlace } from '../../core/charts/chart';

export type FromChart =
  | { readonly kind: 'ready' }
  | { readonly kind: 'reveal'; readonly place: ChartPlace }
  /** Without a routine: the program's calls. */
  | { readonly kind: 'open'; readonly routine?: string }
  | { readonly kind: 'save'; readonly svg: string };

export interface ToChart {
  readonly chart: Chart;
  /** The same chart after an edit, so the view stays where it is. */
  readonly isUpdate: boolean;
}
