import type { Chart, ChartPlace } from '../../core/charts/chart';

export type FromChart =
  | { readonly kind: 'ready' }
  | { readonly kind: 'reveal'; readonly place: ChartPlace }
  /** Opens the chart of a routine, or without one the chart of the program's calls. */
  | { readonly kind: 'open'; readonly routine?: string }
  | { readonly kind: 'save'; readonly svg: string };

export interface ToChart {
  readonly chart: Chart;
  /** Set if this is the same chart after an edit, so that the view keeps its zoom and position. */
  readonly isUpdate: boolean;
}
