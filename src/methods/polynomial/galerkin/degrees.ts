/** The lower degrees on the same box: where each stabilises, and how far it is from an exact V. */
import type { Model, Vector } from '../../../model/model';
import { dot, rowOf, scale } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Figure } from '../../figure';
import type { Setting, Solver } from '../../method';
import { patienceFor, regionFigures } from '../region';
import { linearFeedback } from './baselines';
import { type Design, design, type Linearised, project } from './design';
import type { Work } from './iteration';
import { productRule } from './quadrature-integrals';

const MOST_REGIONS = 3;
const MOST_ERROR_STATES = 4;

/** Relative, in L² of the box: of V, and of the feedback. */
function errorsOf(
  { problem }: Work,
  exact: Required<Model>['exactValue'],
  { law, basis: { widths } }: Design,
): number[] {
  const { model, rest } = problem;
  const d = widths.length;
  const sums = [0, 0, 0, 0];
  const u = new Float64Array(model.controlCount);
  const optimal = scale(invert(rest.linear.R), -0.5);
  for (const { at, weight } of productRule(d, d <= 2 ? 40 : 8)) {
    const x: Vector = at.map((s, k) => rest.state[k] + s * widths[k]);
    const slope = x.map((_, k) => {
      const h = 1e-6 * widths[k];
      return (exact(x.with(k, x[k] + h), 0) - exact(x.with(k, x[k] - h), 0)) / (2 * h) - rest.slope[k];
    });
    sums[0] += weight * (law.value(x, 0) - exact(x, 0)) ** 2;
    sums[1] += weight * exact(x, 0) ** 2;
    law.control(x, 0, u);
    const columns = problem.at(x);
    const pulls = rest.control.map((_, a) => dot(slope, rowOf(columns, 1 + a)) + rowOf(columns, 1 + a)[d]);
    u.forEach((found, j) => {
      const wanted = rest.control[j] + dot(rowOf(optimal, j), pulls);
      sums[2] += weight * (found - wanted) ** 2;
      sums[3] += weight * wanted ** 2;
    });
  }
  return [Math.sqrt(sums[0] / sums[1]), Math.sqrt(sums[2] / sums[3])];
}

export function* compareDegrees(
  setting: Setting,
  work: Work,
  top: Design,
  linear: Linearised,
): Solver<{ figures: Figure[]; metrics: Record<string, number> }> {
  const { problem, options } = work;
  const { model, rest } = problem;
  const exact = model.stateCount <= MOST_ERROR_STATES ? model.exactValue : undefined;
  const hasRegions = options.region && linear.decay > 0;
  const designs = [top];
  for (
    let degree = options.degree - 2;
    degree >= 2 && (exact || (hasRegions && designs.length < MOST_REGIONS));
    degree -= 2
  ) {
    const projection = yield* project(work, degree, top.basis.widths);
    const lower = projection && (yield* design(work, projection, rest.linear.R, { from: linear }));
    if (lower?.converged) designs.unshift(lower);
  }
  const degreeOf = ({ basis }: Design): number => basis.space.degree;
  const contenders = [
    { name: model.disturbances ? 'linear H∞' : 'LQR', control: linearFeedback(problem, linear) },
    ...designs
      .slice(-MOST_REGIONS)
      .map((one) => ({ name: `degree ${degreeOf(one)}`, control: one.law.control })),
  ];
  const point = { state: rest.state, control: rest.control.subarray(0, model.controlCount) };
  const figures = hasRegions
    ? yield* regionFigures(setting, point, contenders, patienceFor(setting, linear.decay), work.solves)
    : [];
  const errors = exact ? designs.map((one) => errorsOf(work, exact, one)) : [];
  if (!exact || !errors.flat().every(Number.isFinite)) return { figures, metrics: {} };
  if (designs.length > 1) {
    figures.push({
      kind: 'lines',
      title: 'Error against the degree',
      caption: 'The distance from the exact solution in L² of the box, as a share of its size.',
      x: { label: 'degree' },
      y: { label: 'relative error', log: true },
      series: ['V', 'feedback'].map((name, k) => ({
        name,
        x: designs.map(degreeOf),
        y: errors.map((pair) => pair[k]),
      })),
    });
  }
  const [l2Error, feedbackL2Error] = errors.at(-1)!;
  return { figures, metrics: { l2Error, feedbackL2Error } };
}
