import { ClosedLoop, type Feedback } from '../../../model/closed-loop';
import type { Model, Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import { add, multiply, scale, toRows } from '../../../numerics/dense';
import { Integration } from '../../../numerics/ode/integration';
import { toDense } from '../../../numerics/sparse';
import type { Figure } from '../../figure';
import type { Setting, Solver } from '../../method';
import type { SdreSampler } from '../state-dependent/sampler';

const MOST_STEPS = 2000;
const MOST_TABLE_STATES = 6;

export function frozenTable(model: Model, sampler: SdreSampler, x: Vector): Figure[] {
  if (x.length > MOST_TABLE_STATES || !sampler.freeze(x)) return [];
  const { coefficients, cascade } = sampler;
  const z = x.map((value, i) => displacement(model.states[i], coefficients.point.state[i], value));
  const names = model.states.map(({ name }) => name);
  const matrices = { A: toDense(coefficients.drift(z)), P: scale(cascade.P, model.sign) };
  return [
    {
      kind: 'table',
      title: 'A(x) and P(x) at the first start',
      caption:
        'The linear system that stands in for the dynamics there, and the solution of its Riccati equation.',
      columns: ['Row', ...names],
      rows: Object.entries(matrices).flatMap(([name, M]) =>
        toRows(M).map((row, i) => [`${name}: ${names[i]}`, ...row]),
      ),
    },
  ];
}

/** Flies the first start, to set the estimate beside the cost that is really left. Nothing if the path breaks down. */
export function* pathFigures(
  { model, starts, duration }: Setting,
  sampler: SdreSampler,
  control: Feedback,
): Solver<Figure[]> {
  const n = model.stateCount;
  const loop = new ClosedLoop(model, control, { withCost: true });
  const run = new Integration(loop, Float64Array.of(...starts[0], 0), 0, {
    maxStep: duration / 150,
    maxSteps: MOST_STEPS,
  });
  const rows: { t: number; estimate: number; paid: number; gain: number[] }[] = [];
  for (;;) {
    const x = loop.locate(run.state);
    const frozen = sampler.freeze(x);
    if (!frozen) return [];
    const gain = multiply(frozen.steer, sampler.cascade.P);
    rows.push({
      t: run.time,
      estimate: loop.discountFactor(run.time) * sampler.value(x),
      paid: run.state[n],
      gain: toRows(frozen.cross ? add(gain, frozen.cross) : gain)[0],
    });
    if (run.time >= duration) break;
    if (run.step(duration)) return [];
    yield { iteration: starts.length, stage: 'along the first path', fraction: run.time / duration };
  }
  const x = rows.map(({ t }) => t);
  const total = run.state[n];
  return [
    {
      kind: 'lines',
      title: 'The estimate and the cost still to pay',
      caption:
        'Along the path from the first start, discounted to t = 0. The true value function would make the two agree.',
      x: { label: 't' },
      y: { label: 'cost' },
      series: [
        { name: 'SDRE estimate', x, y: rows.map(({ estimate }) => model.sign * estimate), style: 'dashed' },
        { name: 'still to pay', x, y: rows.map(({ paid }) => model.sign * (total - paid)) },
      ],
    },
    {
      kind: 'lines',
      title: 'The gain along the path',
      caption: `The frozen system's gain from each state to ${model.controls.axes[0].name}. At the equilibrium it is that of LQR.`,
      x: { label: 't' },
      y: { label: 'gain' },
      series: model.states.map(({ name }, i) => ({ name, x, y: rows.map(({ gain }) => gain[i]) })),
    },
  ];
}
