import type { Model, Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import type { Figure, Series } from '../../figure';
import { brief } from '../../../model/describe';
import { controlFigures } from '../history-figure';
import { type Certificate, MOST_STEPS } from './certificate';
import { isClassical, type MpcOptions } from './options';
import type { Loop, Rehearsal } from './rehearsal';

const MOST_POINTS = 60;

/** In the model's own norm, and the short way round for an angle. */
export const distance = ({ weights, states }: Model, from: Vector, to: Vector): number =>
  Math.sqrt(
    weights.reduce((sum, weight, i) => sum + weight * displacement(states[i], from[i], to[i]) ** 2, 0),
  );

/** The L² norm in space and time of the difference of two loops, by the trapezoid rule. */
export function distanceOfLoops(model: Model, { times, states }: Loop, other: Loop): number {
  const squares = states
    .slice(0, other.states.length)
    .map((x, k) => distance(model, x, other.states[k]) ** 2);
  return Math.sqrt(
    squares
      .slice(1)
      .reduce((sum, square, k) => sum + ((times[k + 1] - times[k]) * (square + squares[k])) / 2, 0),
  );
}

export function predictionFigure(model: Model, { times, states, plans }: Rehearsal): Figure {
  const origin = new Float64Array(model.stateCount);
  const measure = (x: Vector): number => (model.field ? distance(model, origin, x) : x[0]);
  const predictions = plans.map(({ time, mesh, path }): Series => ({
    name: `plan at t = ${brief(time)}`,
    x: mesh.map((node) => time + node),
    y: path.states.map(measure),
    style: 'dashed',
  }));
  return {
    kind: 'lines',
    title: 'Plans and the path taken',
    caption:
      'Only the first step of each plan is carried out, so the path leaves a plan that looks too short a way ahead.',
    x: { label: 't' },
    y: { label: model.field ? `‖${model.field.name}‖` : model.states[0].name },
    series: [{ name: 'closed loop', x: times, y: states.map(measure) }, ...predictions],
  };
}

export function decayFigure(
  model: Model,
  rest: Vector,
  loops: { name: string; loop: Loop; style?: Series['style'] }[],
): Figure {
  return {
    kind: 'lines',
    title: 'Decay for several horizons',
    caption:
      'The distance from the equilibrium. A longer look ahead usually brings it down faster, and too short a one not at all.',
    x: { label: 't' },
    y: { label: model.field ? `‖${model.field.name} − equilibrium‖` : 'distance', log: true },
    series: loops.map(({ name, loop, style }) => ({
      name,
      style,
      x: loop.times,
      y: loop.states.map((x) => distance(model, rest, x) || NaN),
    })),
  };
}

export function distributedControlFigures(model: Model, { times, controls }: Loop): Figure[] {
  if (controls.length < 2) return [];
  const history = {
    title: 'Control',
    caption: 'The distributed control that the loop applies, over time and space.',
    label: 'u',
    times: Float64Array.from(times.slice(0, -1)),
    rows: controls,
  };
  return controlFigures(model, history).flatMap((figure) =>
    figure.kind === 'field' ? [{ ...figure, scale: 'diverging' as const }] : [],
  );
}

function verdictOn({ steps, boundAt }: Certificate, options: MpcOptions): string {
  if (!isClassical(options))
    return 'It is about equal steps without a terminal cost, so it does not cover this run.';
  return options.steps < steps
    ? `N = ${options.steps} is not certified. It may well stabilise all the same: the condition is sufficient, not necessary.`
    : `So N = ${options.steps} pays at most 1/α = ${brief(1 / boundAt(options.steps).alpha)} times the optimum.`;
}

export function certificateFigure(certificate: Certificate | string, options: MpcOptions): Figure {
  const title = 'Horizon certificate';
  if (typeof certificate === 'string') {
    const caption = `The certificate does not apply: ${certificate}. Judge stability by the closed loop.`;
    return {
      kind: 'table',
      title,
      caption,
      columns: ['Horizon N', 'Certified horizon'],
      rows: [[options.steps, 'none']],
    };
  }
  const { steps, alpha, gain, boundAt } = certificate;
  const last = Math.min(MOST_STEPS, Math.max(2 * steps, options.steps));
  const stride = Math.ceil(last / MOST_POINTS);
  const horizons = Array.from({ length: last - 1 }, (_, k) => k + 2).filter(
    (n) => (n - steps) % stride === 0,
  );
  return {
    kind: 'lines',
    title,
    caption: `Stability is certain where α > 0, from N = ${steps} on, with K = ${brief(gain)}. ${verdictOn(certificate, options)}`,
    x: { label: 'horizon N' },
    y: { label: 'α' },
    series: [
      { name: 'α for the best K', x: horizons, y: horizons.map((n) => boundAt(n).alpha) },
      { name: 'α = 0', x: [horizons[0], last], y: [0, 0], style: 'dashed' },
      { name: `N = ${steps}`, x: [steps], y: [alpha], style: 'points' },
    ],
  };
}
