/** The robust and the plain feedback under one and the same disturbance. */
import { confine, displacement, linspace } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import { SAMPLES } from '../galerkin/baselines';
import type { Law } from '../galerkin/feedback';
import type { Work } from '../galerkin/iteration';
import { fly, type Moment, type Pilot } from '../galerkin/trial';
import { reporting } from '../../reporting';
import type { IsaacsOptions } from './method';

const SOURCES = {
  worst: 'the worst disturbance',
  'robust-control': 'the robust control',
  'plain-control': 'the plain control',
};

function testDisturbance(
  { model, options }: Task<IsaacsOptions>,
  robust: Law,
  plain: Law,
): Pilot['disturbance'] {
  const { duel, kappa, amplitude, frequency } = options;
  const u = new Float64Array(model.controlCount);
  return (x, _u, t, w) => {
    (duel === 'plain-control' ? plain : robust).control(x, t, u);
    if (duel === 'worst') robust.disturbance!(x, u, t, w);
    const signal = amplitude * (frequency ? Math.sin(frequency * t) : 1);
    for (let k = 0; k < w.length; k++)
      w[k] = confine(
        model.disturbances!.axes[k],
        kappa * (duel === 'worst' ? w[k] : u[k % u.length]) + signal,
      );
  };
}

function describe({ duel, kappa, amplitude, frequency }: IsaacsOptions): string {
  const parts = [
    kappa !== 0 && `${kappa} times ${SOURCES[duel as keyof typeof SOURCES]}`,
    amplitude !== 0 && (frequency ? `${amplitude} sin(${frequency}t)` : `the constant ${amplitude}`),
  ];
  return parts.filter(Boolean).join(' plus ') || 'no disturbance';
}

export function* duel(
  task: Task<IsaacsOptions>,
  { problem: { rest }, solves }: Work,
  robust: Law,
  plain: Law,
): Solver<{ figures: Figure[]; metrics: Record<string, number> }> {
  const { model, starts, duration, options } = task;
  const times = linspace(0, duration, options.frequency && options.amplitude ? 4 * SAMPLES : SAMPLES);
  const disturbance = testDisturbance(task, robust, plain);
  const offset = (x: Float64Array): Float64Array =>
    x.map((at, i) => displacement(model.states[i], rest.state[i], at));
  const flyWith = (pilot: Pilot) =>
    reporting(fly(model, rest, pilot, starts[0], duration, times), {
      iteration: solves,
      stage: 'flying HJI against HJB',
    });
  const curve = (name: string, path: Moment[], read: (moment: Moment) => number): Series => ({
    name,
    x: times.subarray(0, path.length),
    y: path.map(read),
  });

  const metrics: Record<string, number> = {};
  const sizes: Series[] = [];
  const outcomes: (string | number)[][] = [];
  for (const [key, name, { control }] of [
    ['robust', 'robust (HJI)', robust],
    ['plain', 'plain (HJB)', plain],
  ] as const) {
    const { path, costs, last, ending } = yield* flyWith({ control, disturbance });
    const size = ({ x }: Moment): number =>
      offset(x).reduce((total, z, i) => total + model.weights[i] * z * z, 0);
    sizes.push(curve(ending === 'lost' ? `${name}, blows up` : name, path, size));
    if (path.length < times.length) {
      outcomes.push([ending === 'lost' ? 'blows up' : 'too rough to fly', '', '']);
      continue;
    }
    const numbers = [model.sign * costs[2], model.sign * costs[1], maxNorm(offset(last))];
    ['StateCost', 'Cost', 'FinalMax'].forEach((what, k) => (metrics[key + what] = numbers[k]));
    outcomes.push(numbers.map((value) => Number(value.toPrecision(3))));
  }
  const worst = yield* flyWith(robust);
  const figures: Figure[] = [
    {
      kind: 'lines',
      title: 'Robust against plain',
      caption: `The squared distance from rest under ${describe(options)}, from the first start. The plain feedback was designed without a disturbance.`,
      x: { label: 't' },
      y: { label: '‖x‖²', log: true },
      series: sizes,
    },
    {
      kind: 'table',
      title: 'What each pays',
      caption: 'Under that disturbance, within the duration, and without the disturbance’s own term.',
      columns: ['', 'robust', 'plain'],
      rows: ['for the state', 'with the control', 'final max |x|'].map((name, k) => [
        name,
        ...outcomes.map((own) => own[k]),
      ]),
    },
    {
      kind: 'lines',
      title: 'The control and the worst disturbance',
      caption: 'Both players at their best, from the first start.',
      x: { label: 't' },
      y: { label: 'input' },
      series: [
        curve(model.controls.axes[0].name, worst.path, ({ u }) => u[0]),
        curve(model.disturbances!.axes[0].name, worst.path, ({ w }) => w[0]),
      ],
    },
  ];
  return { figures, metrics };
}
