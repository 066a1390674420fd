/** The sampling, as the solver's own thread and its colleagues run it. */
import type { Model, Vector } from '../../../model/model';
import { type Sample, SdreSampler } from '../../riccati/state-dependent/sampler';
import type { TrainOptions } from './options';
import { PontryaginSampler } from './pontryagin-sampler';
import { Regulator } from './regulator';

export interface Request {
  options: Pick<TrainOptions, 'sampler' | 'factorisation' | 'horizon' | 'intervals'>;
  /** Displacements from rest. */
  points: Vector[];
  withGradient: boolean;
}

/** The default horizon lasts this many time constants of the slowest mode. */
const TIME_CONSTANTS = 10;
const RICCATI_TOLERANCE = 1e-9;

type Sampler = (z: Vector, withGradient: boolean) => Partial<Sample> | undefined;

function samplerFor(
  model: Model,
  { sampler, factorisation, horizon, intervals }: Request['options'],
): Sampler {
  if (sampler === 'pontryagin') {
    const regulator = new Regulator(model);
    const paths = new PontryaginSampler(
      model,
      regulator,
      horizon ?? TIME_CONSTANTS / regulator.decay,
      intervals,
    );
    return (z) => paths.sample(z);
  }
  const sdre = new SdreSampler(model, factorisation, RICCATI_TOLERANCE);
  return (z, withGradient) => {
    const x = sdre.coefficients.point.state.map((rest, i) => rest + z[i]);
    return withGradient ? sdre.sample(x) : { value: sdre.value(x) };
  };
}

/** Answers with the value at each point, and then the gradient if that is at hand. A NaN ends the list. */
export function sampling(model: Model): (request: Request) => Vector[] {
  const samplers = new Map<number, Sampler>();
  return ({ options, points, withGradient }) => {
    const sample = samplers.get(options.intervals) ?? samplerFor(model, options);
    samplers.set(options.intervals, sample);
    const answers: Vector[] = [];
    for (const z of points) {
      const { value = NaN, gradient = [] } = sample(z, withGradient) ?? {};
      answers.push(Float64Array.of(value, ...gradient));
      if (Number.isNaN(value)) break;
    }
    return answers;
  };
}
