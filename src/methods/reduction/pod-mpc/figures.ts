import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Figure, LinesFigure } from '../../figure';
import { certify } from '../../trajectory/mpc/certificate';
import { distance } from '../../trajectory/mpc/figures';
import type { Loop } from '../../trajectory/mpc/rehearsal';
import type { DeimReport } from '../deim/sampled-piece';
import { modeFigures, singularValueFigure } from '../figures';
import { Subspace } from '../subspace';
import type { PlanningBasis } from './basis';

const MOST_MODES_DRAWN = 4;
const ERRORS = [1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1];

export function basisFigures(model: Model, { basis, subspace }: PlanningBasis, deim?: DeimReport): Figure[] {
  const leading = new Subspace(subspace.centre, subspace.modes.slice(0, MOST_MODES_DRAWN), model.weights);
  const modes = modeFigures(model, leading);
  const states = singularValueFigure(basis.singularValues, subspace.dimension);
  if (!deim?.places.length) return [states, ...modes];
  const x = deim.places.map(([first]) => first);
  const nonlinear = {
    ...singularValueFigure(deim.singularValues, x.length),
    title: 'Singular values of the nonlinear term',
    caption: 'Each one that is kept costs one point at which the term is evaluated.',
  };
  const marked = (figure: LinesFigure): Figure => ({
    ...figure,
    caption: 'The leading modes, and the only points at which the nonlinear term is evaluated.',
    series: [...figure.series, { name: 'DEIM points', x, y: x.map(() => 0), style: 'points' }],
  });
  return [states, nonlinear, ...modes.map((figure) => (figure.kind === 'lines' ? marked(figure) : figure))];
}

export function errorFigure(times: number[], errors: number[]): Figure {
  return {
    kind: 'lines',
    title: 'Prediction error',
    caption:
      'How far the full model lands from the reduced prediction after each step, as a share of that prediction.',
    x: { label: 't' },
    y: { label: 'Err', log: true },
    series: [{ name: 'Err', x: times.slice(1, errors.length + 1), y: errors.map((error) => error || NaN) }],
  };
}

export function loopsFigure(model: Model, centre: Vector, reduced: Loop, full: Loop): Figure {
  const sizes = ({ states }: Loop): number[] => states.map((x) => distance(model, centre, x) || NaN);
  const gaps = reduced.states
    .slice(0, full.states.length)
    .map((x, k) => distance(model, full.states[k], x) || NaN);
  return {
    kind: 'lines',
    title: 'Reduced against full MPC',
    caption:
      'The full model under plans made on the modes and under plans made on the mesh, and the gap between the two.',
    x: { label: 't' },
    y: { label: `‖${model.field!.name}‖`, log: true },
    series: [
      { name: 'plans on the modes', x: reduced.times, y: sizes(reduced) },
      { name: 'plans on the mesh', x: full.times, y: sizes(full), style: 'dashed' },
      { name: 'gap', x: reduced.times.slice(0, gaps.length), y: gaps },
    ],
  };
}

export function certifiedSteps(...args: Parameters<typeof certify>): number {
  const certificate = certify(...args);
  return typeof certificate === 'string' ? NaN : certificate.steps;
}

export function horizonFigure(stepsAt: (error: number) => number, largest: number, steps: number): Figure {
  const needed = stepsAt(largest);
  const verdict = needed > 0 ? `needs N = ${needed}` : 'allows no certificate';
  return {
    kind: 'lines',
    title: 'Certified horizon against Err',
    caption: `The largest Err of this run, ${brief(largest)}, ${verdict}; the run has N = ${steps}. The condition is sufficient, not necessary.`,
    x: { label: 'Err', log: true },
    y: { label: 'certified N' },
    series: [
      { name: 'certified N', x: ERRORS, y: ERRORS.map(stepsAt) },
      { name: 'this run', x: [Math.max(largest, ERRORS[0])], y: [steps], style: 'points' },
    ],
  };
}
