import { ClosedLoop } from '../../../model/closed-loop';
import type { Model, Vector } from '../../../model/model';
import { applyMatrix, frobeniusNorm, zeros } from '../../../numerics/dense';
import { Integration } from '../../../numerics/ode/integration';
import { Random } from '../../../numerics/random';
import type { Figure } from '../../figure';
import { type Design, observerOf } from './design';

interface Sample {
  state: Vector;
  estimate: Vector;
  measured: Vector;
}

const MOST_STATES_DRAWN = 3;

/** The first noisy path of the study, flown again on the same random streams with the filter laid open. */
function sampleRun(model: Model, design: Design, seed: number): Sample[] {
  const { stateCount: n, noise, outputs } = model;
  const { h, stages } = design;
  const [process, sensing, starting] = [0, 1, 2].map((stream) => new Random(seed, 0, stream));
  const samples: Sample[] = [];
  const [u, kick, sigma] = [
    new Float64Array(model.controlCount),
    new Float64Array(n),
    zeros(n, noise?.count ?? 0),
  ];
  let estimate = stages[0].state;
  const decide = observerOf(model, design, (x) => (estimate = x)).begin();
  const loop = new ClosedLoop(model, (_x, _t, out) => out.set(u), { withCost: false });
  const start = stages[0].state.map((entry) => entry + (noise?.start ?? 0) * starting.normal());
  const run = new Integration(loop, start, 0, { tolerance: 1e-4 });
  const reach = (time: number): boolean => {
    run.restart();
    while (run.time < time) if (run.step(time)) return false;
    return true;
  };
  for (let k = 0; k < stages.length; k++) {
    const measured = outputs!.noise.slice();
    outputs!.measure(run.state, run.time, measured);
    outputs!.noise.forEach((level, j) => (measured[j] += (level * sensing.normal()) / Math.sqrt(h)));
    decide(measured, u);
    samples.push({ state: run.state.slice(), estimate, measured });
    loop.hold(run.time, run.state);
    if (!reach((k + 0.5) * h)) break;
    noise?.matrix(run.state, u, run.time, sigma.data);
    applyMatrix(
      sigma,
      Float64Array.from({ length: sigma.cols }, () => Math.sqrt(h) * process.normal()),
      kick,
    );
    kick.forEach((entry, i) => (run.state[i] += entry));
    if (!reach((k + 1) * h)) break;
  }
  return samples;
}

export function lqgFigures(model: Model, design: Design, seed: number): Figure[] {
  const { h, stages } = design;
  const samples = sampleRun(model, design, seed);
  const over = <T>(
    list: T[],
    name: string,
    read: (entry: T) => number,
  ): { name: string; x: number[]; y: number[] } => ({
    name,
    x: list.map((_, k) => k * h),
    y: list.map(read),
  });
  const lines = { kind: 'lines', x: { label: 't' } } as const;
  const { stateCount: n, outputs } = model;
  const shown = n <= MOST_STATES_DRAWN ? [...model.states.keys()] : [Math.floor(n / 4)];
  const sensor = outputs!.noise.length === n && model.field ? shown[0] : 0;
  const reading = (x: Vector, k: number): number => {
    const y = outputs!.noise.slice();
    outputs!.measure(x, k * h, y);
    return y[sensor];
  };
  const seen = samples.map(({ state, estimate, measured }, k) => [
    measured[sensor],
    reading(state, k),
    reading(estimate, k),
  ]);
  return [
    {
      ...lines,
      title: 'True, measured and estimated output',
      caption: 'The first noisy path. The controller is shown the dots, and nothing else.',
      y: { label: `output ${sensor + 1}` },
      series: [
        { ...over(seen, 'measured', (row) => row[0]), style: 'points' },
        over(seen, 'true', (row) => row[1]),
        over(seen, 'estimated', (row) => row[2]),
      ],
    },
    {
      ...lines,
      title: 'True and estimated state',
      caption: 'The same path. The filter also follows what no sensor reads.',
      y: { label: 'state' },
      series: shown.flatMap((i) => [
        over(samples, model.states[i].name, ({ state }) => state[i]),
        {
          ...over(samples, `${model.states[i].name}, estimated`, ({ estimate }) => estimate[i]),
          style: 'dashed' as const,
        },
      ]),
    },
    {
      ...lines,
      title: 'Gains over time',
      standsFor: 'control',
      caption:
        'K is found backward from the end of each window, and L forward from the uncertainty of the start.',
      y: { label: 'Frobenius norm' },
      series: [
        over(stages, 'control gain K', ({ K }) => frobeniusNorm(K)),
        over(stages, 'filter gain L', ({ L }) => frobeniusNorm(L)),
      ],
    },
  ];
}
