/** A line of source. It counts from 0. */
export interface ChartPlace {
  readonly file: string;
  readonly line: number;
}

export interface ChartLine extends ChartPlace {
  readonly text: string;
  readonly isName: boolean;
}

export interface ChartBox {
  /** `start`: where control comes in. `end`: it returns. `link` stands for a box far away, or for another routine. */
  readonly kind: 'start' | 'plain' | 'end' | 'link';
  readonly lines: readonly ChartLine[];
  /** The name of the routine whose chart a double click on the box opens. */
  readonly routine?: string;
  /** For a link: the index of the box that it stands for. */
  readonly standsFor?: number;
}

/** Between two boxes, by their indexes. */
export interface ChartArrow {
  readonly from: number;
  readonly to: number;
  /** `yes` and `no` are the two ways of a branch. `jump` enters a routine without a call. */
  readonly kind: 'plain' | 'yes' | 'no' | 'jump';
}

/** The boxes and arrows of a chart, before they are given positions. */
export interface Chart {
  readonly title: string;
  /** Undefined for the chart of the program's calls. */
  readonly routine?: string;
  readonly boxes: readonly ChartBox[];
  readonly arrows: readonly ChartArrow[];
  /** The box to bring into view. */
  readonly focus: number;
}
