/** Many starts flown by one feedback, to show the flow of the closed loop. */
import { confine, displacement } from '../numerics/axis';
import { Random } from '../numerics/random';
import { defaultChart } from './chart';
import type { Trajectory } from './results';
import type { Run } from './run';
import { simulate } from './simulate';
import { every, solutionOf, type Work } from './work';

export interface Cloud {
  times: Float64Array;
  /** For each particle, a row of states per time. NaN once it has arrived, left or diverged. */
  particles: Float64Array[];
}

const FRAMES = 241;
/** A feedback too slow to fly them all in this time gets fewer particles. */
const BUDGET_MS = 2000;

function resample(run: Run, path: Trajectory, times: Float64Array): Float64Array {
  const { states: axes, stateCount: n } = run.setting.model;
  const rows = new Float64Array(times.length * n).fill(NaN);
  const last = path.times.length - 1;
  const stays = path.outcome === 'settled';
  let cell = 0;
  for (const [k, time] of times.entries()) {
    if (k > 0 && times[k - 1] >= path.times[last] && !stays) break;
    while (cell + 1 < last && path.times[cell + 1] <= time) cell++;
    const next = Math.min(cell + 1, last);
    const share = Math.min(1, (time - path.times[cell]) / (path.times[next] - path.times[cell]) || 0);
    axes.forEach((axis, i) => {
      const from = path.states[cell * n + i];
      const value = from + share * displacement(axis, from, path.states[next * n + i]);
      rows[k * n + i] = axis.periodic ? confine(axis, value) : value;
    });
  }
  return rows;
}

/** A solution that must be solved again for each start gives no particles. */
export function* flyCloud(run: Run, count: number, duration: number): Work<Cloud> {
  const { model, seed } = run.setting;
  const solution = solutionOf(run);
  const frames = model.discrete ? Math.min(FRAMES, Math.ceil(duration) + 1) : FRAMES;
  const times = Float64Array.from({ length: frames }, (_, k) => (k * duration) / (frames - 1));
  const particles: Float64Array[] = [];
  const { axes } = defaultChart(run.setting);
  const random = new Random(seed);
  const isOver = every(BUDGET_MS);
  while (!solution.forStart && particles.length < count && !isOver()) {
    const start = Float64Array.from(axes, ({ min, max }) => min + random.uniform() * (max - min));
    particles.push(resample(run, simulate(model, solution, start, duration), times));
    yield { fraction: particles.length / count };
  }
  return { times, particles };
}
