/** The sizes of the rings, which by default follow from the Riccati solution and the starts. */
import type { Model, Vector } from '../../../model/model';
import { displacement, isBounded } from '../../../numerics/axis';
import { add, fromRows, multiply, quadraticForm } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import { eigenvalues } from '../../../numerics/schur';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Setting } from '../../method';
import { SolverFailure } from '../../solution';
import type { Series } from '../series';
import { type PatchyOptions, usualRings } from './method';

/** The default step, as a share of the time scale of the fastest pole. */
const STEP_SHARE = 0.05;

export interface Layout {
  core: number;
  spacing: number;
  step: number;
  /** Per state, how far the quadratic V reaches at the farthest start. */
  scales: Vector;
  /** The length of a displacement, as a share of the longest edge allowed. */
  stretch(edge: Vector): number;
}

/** The patches do not wrap, so an angle is taken the short way from the rest point. */
export const unwrapped = ({ states }: Model, centre: Vector, x: Vector): Vector =>
  centre.map((middle, i) => middle + displacement(states[i], middle, x[i]));

function fittedStep({ rest, controls }: Series): number {
  const { A, B } = rest.linear;
  const loop = add(A, multiply(B, fromRows(controls.map((p) => p.subarray(1, 1 + A.rows)))));
  const poles = [...eigenvalues(A), ...eigenvalues(loop)];
  return STEP_SHARE / Math.max(...poles.map(({ re, im }) => Math.hypot(re, im)));
}

export function layoutOf({ model, starts }: Setting, series: Series, options: PatchyOptions): Layout {
  const { P, centre } = series;
  const { values } = symmetricEigen(P);
  if (!(Math.min(...values) > 1e-10 * Math.max(...values)) || series.decay <= 0) {
    throw new SolverFailure(
      'The rings are level sets of V about a stable rest point, and here they do not close around it. Give every state a cost, or lower the discount.',
    );
  }
  const inverse = invert(P).data;
  const widths = centre.map((_, i) => Math.sqrt(inverse[i * (P.rows + 1)]));
  const heights = starts.map((start) =>
    Math.sqrt(
      quadraticForm(
        P,
        centre.map((middle, i) => displacement(model.states[i], middle, start[i])),
      ),
    ),
  );
  const inBox = Math.min(
    ...model.states.map((axis, i) => (isBounded(axis) ? (axis.max - axis.min) / 4 : 1) / widths[i]),
  );
  const farthest = Math.max(0, ...heights);
  const reach = farthest > 1e-3 * inBox ? farthest : inBox;
  const spacing = options.spacing ?? reach / (options.rings ?? usualRings(P.rows));
  const scales = widths.map((width) => width * reach);
  const limits = scales.map((scale) => options.longest ?? scale * (P.rows === 2 ? 0.1 : 0.3));
  return {
    core: options.core ?? 2 * spacing,
    spacing,
    step: model.discrete ? 1 : (options.step ?? fittedStep(series)),
    scales,
    stretch: (edge) => Math.hypot(...edge.map((value, i) => value / limits[i])),
  };
}
