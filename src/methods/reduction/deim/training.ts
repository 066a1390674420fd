/** Where the nonlinear terms are sampled: wherever a solver is likely to evaluate the reduced model. */
import type { Vector } from '../../../model/model';
import type { Axis } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Subspace } from '../subspace';
import type { Training } from './sampled-piece';

const SAMPLES = 160;
/** Samples near a path stray from it by this share of their size, in every mode. */
const STRAY = 0.03;

export interface Territory {
  /** Reduced states along likely paths. */
  visited: Vector[];
  /** Given if a grid will be laid over all of it. */
  box?: readonly Axis[];
  controls: Axis[];
  rest: Vector;
  end: number;
}

export function trainingOn(subspace: Subspace, { visited, box, controls, rest, end }: Territory): Training {
  const random = new Random(1);
  const within = ({ min, max }: Axis): number => min + (max - min) * random.uniform();
  const stateOf = (k: number): Vector => {
    if (box && k % 2 === 0) return Float64Array.from(box, within);
    const near = visited[Math.floor(visited.length * random.uniform())];
    const [reach, stretch] = [STRAY * maxNorm(near), 1.5 * random.uniform()];
    return near.map((value) => stretch * (value + reach * (2 * random.uniform() - 1)));
  };
  const samples = Array.from({ length: SAMPLES }, (_, k) => ({
    x: subspace.lift(stateOf(k)),
    u: Float64Array.from(controls, within),
    t: end * random.uniform(),
  }));
  return { anchor: { x: subspace.centre, u: rest, t: 0 }, samples };
}
