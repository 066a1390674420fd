/** The paper's last experiment: under biased noise, the feedback against a blind replay of its undisturbed control. */
import { admit } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { addScaled } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Figure } from '../../figure';
import type { Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { joined, spaceTimeFigures } from '../space-time';
import { distance } from '../subspace';
import { flyTrial, type Trial } from '../trial';
import type { PodLaxFriedrichsOptions } from './options';

/** The equation is shaken during this share of the horizon, by so many independent draws per state. */
const NOISY_SHARE = 0.2;
const DRAWS = 30;

interface Experiment {
  /** Ends the names of its metrics. */
  key: string;
  where: string;
  plant: Model;
  start: Vector;
}

type Findings = Required<Pick<Solution, 'metrics' | 'warnings' | 'figures'>>;

function experimentsOf({
  model,
  starts: [start],
  seed,
  options,
}: Task<PodLaxFriedrichsOptions>): Experiment[] {
  const { noiseOnStart, noiseOnRate } = options;
  const draw = (size: number, ...keys: number[]): Vector => {
    const random = new Random(seed, ...keys);
    return start.map(() => size * random.uniform());
  };
  const experiments: Experiment[] = [];
  if (noiseOnStart) {
    const noisy = draw(noiseOnStart, 0).map((value, i) => value + start[i]);
    experiments.push({ key: 'NoisyStart', where: 'the start', plant: model, start: noisy });
  }
  if (noiseOnRate) {
    const until = NOISY_SHARE * model.horizon.time;
    const times = [...linspace(0, until, DRAWS)];
    const noiseAt = joined(
      times,
      times.map((_, k) => draw(noiseOnRate, 1, k)),
    );
    const plant: Model = {
      ...model,
      traits: { ...model.traits, dynamicsUseTime: true },
      dynamics(x, u, t, out) {
        model.dynamics(x, u, t, out);
        if (t < until) addScaled(out, 1, noiseAt(t));
      },
    };
    experiments.push({ key: 'NoisyRate', where: 'the equation', plant, start });
  }
  return experiments;
}

function replayOf(model: Model, solution: Solution, { times, states }: Trial): Solution {
  const controls = states.map((x, k) => {
    const u = new Float64Array(model.controlCount);
    solution.control?.(x, times[k], u);
    admit(model.controls, u);
    return u;
  });
  const controlAt = joined(times, controls);
  return { ...solution, control: (_x, t, u) => u.set(controlAt(t)) };
}

export function* noiseExperiments(task: Task<PodLaxFriedrichsOptions>, solution: Solution): Solver<Findings> {
  const { model, starts } = task;
  const end = model.horizon.time;
  const findings: Findings = { metrics: {}, warnings: [], figures: [] };
  const experiments = experimentsOf(task);
  if (experiments.length === 0) return findings;
  const nominal = yield* flyTrial(model, solution, starts[0], end);
  if (nominal.cost === Infinity) {
    findings.warnings.push(
      'The closed loop breaks off even without noise, so the noise experiment is left out.',
    );
    return findings;
  }
  const origin = new Float64Array(model.stateCount);
  const sizes = ({ states }: Trial): number[] => states.map((x) => distance(model.weights, origin, x));
  const contenders = Object.entries({ feedback: solution, replay: replayOf(model, solution, nominal) });
  const pictures: Figure[] = [];
  for (const { key, where, plant, start } of experiments) {
    const series = [];
    for (const [name, controller] of contenders) {
      const trial = yield* flyTrial(plant, controller, start, end);
      const y = sizes(trial);
      series.push({ name, x: trial.times, y });
      if (trial.cost < Infinity) findings.metrics[name + key] = y[y.length - 1];
      else findings.warnings.push(`With noise on ${where}, the ${name} blows up. Try less noise.`);
      if (name === 'feedback' && trial.states.some((x, k) => solution.doubt?.(x, trial.times[k]))) {
        findings.warnings.push(
          `Noise on ${where} takes the state beyond the reduced box or the modes, where the feedback is no longer optimal. A larger margin may do better.`,
        );
      }
      const caption = `The field under the ${name}, with noise on ${where}.`;
      pictures.push(...spaceTimeFigures(model, trial, `Noise on ${where}: ${name}`, caption));
    }
    findings.figures.push({
      kind: 'lines',
      title: `Noise on ${where}`,
      caption: 'The feedback sees the noise. The replay applies the control of the undisturbed loop.',
      x: { label: 't' },
      y: { label: 'norm of the state' },
      series: [...series, { name: 'undisturbed', x: nominal.times, y: sizes(nominal), style: 'dashed' }],
    });
  }
  findings.figures.push(...pictures);
  return findings;
}
