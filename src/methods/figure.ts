/** Figures are plain data. Every label is text, never markup. */
import type { Expr } from '../formula/tree';
import type { FieldPath } from '../scenario/input-error';

export interface FigureAxis {
  label: string;
  log?: boolean;
}

export interface Series {
  name: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  style?: 'line' | 'dashed' | 'points' | 'thin';
  /** A shaded range about `y`. */
  band?: { lower: ArrayLike<number>; upper: ArrayLike<number> };
  /** The run whose colour the series takes. */
  run?: number;
  /** Series with the same hue share a colour. By default each has its own. */
  hue?: number;
}

interface Captioned {
  title: string;
  /** One sentence on what the figure shows; also its text alternative. */
  caption: string;
  /** It takes the place of this map, if the solution has none. */
  standsFor?: 'value' | 'control';
  /** A click writes its x and its y into these fields of the scenario. */
  picks?: FieldPath[];
  /** Over the unit disk, a drag writes the two formulas of a curve, or from the edge those of a motion. */
  drags?: Record<'curve' | 'motion', FieldPath[]>;
}

/** What a figure shows as the page's timeline moves. Elsewhere the figure stands as it is. */
export interface Frames<Values> {
  /** Ascending. */
  times: number[];
  /** One per time. */
  values: Values[];
  /** Shown in place of the times, where the frames are no moments of the run. */
  labels?: string[];
}

export interface LinesFigure extends Captioned {
  kind: 'lines';
  x: FigureAxis;
  y: FigureAxis;
  series: Series[];
  /** Each frame holds a `y` for the leading series; the others stay. */
  frames?: Frames<ArrayLike<number>[]>;
  /** For series that move sideways too: their `x` in each of those frames. */
  frameX?: ArrayLike<number>[][];
}

export interface FieldFigure extends Captioned {
  kind: 'field';
  x: FigureAxis & { nodes: Float64Array };
  y: FigureAxis & { nodes: Float64Array };
  label: string;
  /** x runs fastest. */
  values: Float64Array;
  /** A diverging scale is centred on 0. */
  scale?: 'diverging';
  /** The values are indices into these names, or NaN where there is none. */
  categories?: string[];
  frames?: Frames<Float64Array>;
  /** Lines drawn over each frame, or over the one picture: pairs x, y, with a pair of NaN between lines. */
  strokes?: ArrayLike<number>[];
}

export interface TableFigure extends Captioned {
  kind: 'table';
  columns: string[];
  rows: (string | number)[][];
}

/** Typeset from trees, so that names stay text. */
export interface PolynomialsFigure extends Captioned {
  kind: 'polynomials';
  lines: { name: string; terms: { coefficient: number; monomial: Expr }[]; omitted: number }[];
}

export type Figure = LinesFigure | FieldFigure | TableFigure | PolynomialsFigure;
