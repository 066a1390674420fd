/** The feedbacks that Kalise and Kunisch compare with: none, LQR, and LQR with one term of a power series (PSE). */
import type { Feedback } from '../../../model/closed-loop';
import { displacement, linspace } from '../../../numerics/axis';
import { add, dot, maxNorm, multiply, rowOf, transpose } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import { partOf, variablesAbout } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import type { Figure } from '../../figure';
import type { Setting, Solver } from '../../method';
import { fieldFigure } from '../../trajectory/history-figure';
import { monomialsAt } from '../law';
import { expandIn } from '../rest';
import { reporting } from '../../reporting';
import type { Linearised } from './design';
import type { Work } from './iteration';
import type { AffineProblem } from './problem';
import { fly, type Trial } from './trial';

export const SAMPLES = 241;

export function linearFeedback({ model, rest }: AffineProblem, { gain }: Linearised): Feedback {
  const z = rest.state.slice();
  return (x, _t, u) => {
    for (let i = 0; i < z.length; i++) z[i] = displacement(model.states[i], rest.state[i], x[i]);
    for (let j = 0; j < u.length; j++) u[j] = rest.control[j] - dot(rowOf(gain, j), z);
  };
}

/** u = −Kx + R⁻¹Bᵀ(A − BK)⁻ᵀP N(x), where N is the quadratic part of the drift, or without one the cubic. */
function seriesFeedback(problem: AffineProblem, linear: Linearised): Feedback | undefined {
  const { model, rest, columns } = problem;
  const { A, B, R } = rest.linear;
  const space = new Monomials(model.stateCount, 3);
  const drift = expandIn(space, columns[0].slice(0, -1), variablesAbout(space, rest.state), []);
  const degree = [2, 3].find((k) => drift.some((p) => maxNorm(partOf(space, p, k)) > 1e-12 * maxNorm(p)));
  if (!degree) return undefined;
  const parts = drift.map((p) => partOf(space, p, degree));
  const closed = transpose(add(A, multiply(B, linear.gain), -1));
  const weights = leftDivide(R, multiply(transpose(B), leftDivide(closed, linear.P)));
  const monomials = monomialsAt({ space, states: model.states, centre: rest.state }, space.start[degree + 1]);
  const lqr = linearFeedback(problem, linear);
  return (x, t, u) => {
    lqr(x, t, u);
    const own = partOf(space, monomials(x), degree);
    parts.forEach((part, i) => {
      const term = dot(part, own);
      for (let j = 0; j < u.length; j++) u[j] += weights.data[j * parts.length + i] * term;
    });
  };
}

export function* compareBaselines(
  { model, starts, duration }: Setting,
  { problem, solves }: Work,
  linear: Linearised,
  own: Feedback,
): Solver<{ figures: Figure[]; metrics: Record<string, number> }> {
  const { rest } = problem;
  const contenders: [name: string, metric: string, control?: Feedback][] = [
    ['no control', 'uncontrolledCost', (_x, _t, u) => u.set(rest.control)],
    ['LQR', 'lqrCost', linearFeedback(problem, linear)],
    ['PSE', 'pseCost', seriesFeedback(problem, linear)],
    ['Galerkin', 'galerkinCost', own],
  ];
  const times = linspace(0, duration, SAMPLES);
  const flown: (Trial & { name: string; metric: string })[] = [];
  for (const [name, metric, control] of contenders) {
    if (!control) continue;
    const trial = yield* reporting(fly(model, rest, { control }, starts[0], duration, times), {
      iteration: solves,
      stage: 'flying the rivals',
    });
    flown.push({ ...trial, name, metric });
  }
  const whole = flown.filter(({ path }) => path.length === SAMPLES);
  const { field } = model;
  const maps =
    field?.space.length === 1
      ? whole
          .map(({ name, path }) =>
            fieldFigure(
              {
                title: `The field under ${name}`,
                caption: 'From the first start, over time and space.',
                label: field.name,
                times,
                rows: path.map(({ x, u }) => field.profile(x, u, 0)),
              },
              field.space[0],
            ),
          )
          .map((map) => ({ ...map, scale: 'diverging' as const }))
      : [];
  const table: Figure = {
    kind: 'table',
    title: 'Against LQR and PSE',
    caption:
      'What each feedback pays from the first start within the duration. PSE adds the lowest nonlinear term of the dynamics to LQR.',
    columns: ['feedback', 'cost'],
    rows: flown.map((one) => [
      one.name,
      whole.includes(one)
        ? model.sign * one.costs[0]
        : one.ending === 'lost'
          ? 'blows up'
          : 'too rough to fly',
    ]),
  };
  const controls: Figure = {
    kind: 'lines',
    title: 'The control of each feedback',
    caption: 'The first control, from the first start. A loop that blows up is left out.',
    x: { label: 't' },
    y: { label: model.controls.axes[0].name },
    series: whole
      .filter((one) => one !== flown[0])
      .map(({ name, path }) => ({ name, x: times, y: path.map(({ u }) => u[0]) })),
  };
  return {
    figures: [table, controls, ...maps],
    metrics: Object.fromEntries(whole.map(({ metric, costs }) => [metric, model.sign * costs[0]])),
  };
}
