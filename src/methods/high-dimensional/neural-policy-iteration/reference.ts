/** The paper's yardstick: central differences on a plane, with zero slope at the edges. It never enters the training. */
import type { Vector } from '../../../model/model';
import { type Axis, linspace } from '../../../numerics/axis';
import { allFinite } from '../../../numerics/dense';
import type { Random } from '../../../numerics/random';
import type { Game } from './game';
import type { NeuralOptions } from './options';
import type { Pausing } from './residuals';

/** Solutions are kept at the ends of so many equal intervals of time. */
export const FRAMES = 20;
/** Three-stage Runge–Kutta is stable up to √3 on the imaginary axis. */
const COURANT = 1.5;
const LEAST_NODES = 21;
const MOST_STEPS = 20_000;

/** V on the plane where all states after the first are equal. */
export interface Reference {
  nodes: [Vector, Vector];
  /** From t = 0 on, the first state running fastest. */
  frames: Vector[];
}

/** Is V a sum of one function of two states, taken at the first state and each other? Tried at random points. */
function splitsIntoPairs(game: Game, random: Random): boolean {
  const { states, horizon, terminalCost } = game.model;
  const others = Array.from(states.keys()).slice(1);
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-7 * (1 + Math.abs(a));
  return Array.from({ length: 20 }).every(() => {
    const x = Float64Array.from(states, ({ min, max }) => min + (max - min) * random.uniform());
    const [p, t] = [x.map(() => random.normal()), horizon.time * random.uniform()];
    const like = (v: Vector, i: number): Vector => v.slice().fill(v[i], 1);
    const mean = (of: (i: number) => number): number =>
      others.reduce((sum, i) => sum + of(i), 0) / others.length;
    const h = (lead: number): number =>
      game.saddle(
        x,
        p.map((value, i) => (i ? value : lead)),
        t,
      );
    const noise = (at: Vector, i: number, j: number): number => {
      game.setNoise(at, t);
      return game.covariance(i, j);
    };
    return (
      near(
        terminalCost(x, horizon.time),
        mean((i) => terminalCost(like(x, i), horizon.time)),
      ) &&
      near(
        h(p[0]),
        mean((i) => game.saddle(like(x, i), like(p, i), t)),
      ) &&
      near(2 * h(0), h(p[0]) + h(-p[0])) &&
      others.every(
        (i) =>
          near(noise(x, 0, 0), noise(like(x, i), 0, 0)) &&
          near(noise(x, i, i), noise(like(x, i), 1, 1)) &&
          states.every((_, j) => j === i || noise(x, i, j) === 0),
      )
    );
  });
}

/** Completes "There is no reference: …". */
export function whyNoReference(
  game: Game,
  { referenceNodes }: NeuralOptions,
  random: Random,
): string | undefined {
  const { states } = game.model;
  if (referenceNodes < LEAST_NODES) return `it needs at least ${LEAST_NODES} nodes`;
  if (states.length < 2 || states.some(({ periodic }) => periodic))
    return 'it needs two states, and none periodic';
  game.setNoise(
    Float64Array.from(states, ({ min, max }) => min + 0.63 * (max - min)),
    0,
  );
  if (!(game.covariance(0, 0) > 0 && game.covariance(1, 1) > 0))
    return 'central differences need noise in every state';
  if (states.length > 2 && !splitsIntoPairs(game, random))
    return 'this problem does not split into problems of two states';
  return undefined;
}

/** Gives nothing if the scheme breaks down. */
export function* solveReference(game: Game, options: NeuralOptions): Pausing<Reference | undefined> {
  const { states, horizon, terminalCost } = game.model;
  const { referenceNodes: count, referenceMargin: margin } = options;
  const along = ({ min, max }: Axis): Vector =>
    linspace(min - margin * (max - min), max + margin * (max - min), count);
  const [xs, ys] = [along(states[0]), along(states[1])];
  const [dx, dy] = [xs[1] - xs[0], ys[1] - ys[0]];
  const [x, p] = [new Float64Array(states.length), new Float64Array(states.length)];
  const pairs = states.length - 1;
  let fastest = 0;

  function setRow(j: number, v: Vector, t: number, rate: Vector): void {
    const [down, up] = [j ? -count : count, j < count - 1 ? count : -count];
    x.fill(ys[j]);
    for (let i = 0, k = j * count; i < count; i++, k++) {
      const left = i ? k - 1 : k + 1;
      const right = i < count - 1 ? k + 1 : k - 1;
      x[0] = xs[i];
      p[0] = (v[right] - v[left]) / (2 * dx);
      for (let other = 1; other <= pairs; other++) p[other] = (v[k + up] - v[k + down]) / (2 * dy * pairs);
      game.setNoise(x, t);
      const across = game.covariance(0, 0) / (2 * dx * dx);
      const upward = game.covariance(1, 1) / (2 * dy * dy);
      const twist = (v[right + up] - v[right + down] - v[left + up] + v[left + down]) / (4 * dx * dy);
      const diffusion =
        across * (v[left] - 2 * v[k] + v[right]) +
        upward * (v[k + down] - 2 * v[k] + v[k + up]) +
        game.covariance(0, 1) * twist;
      rate[k] = game.saddle(x, p, t) + diffusion - horizon.discount * v[k];
      const speed = Math.abs(game.rates[0]) / dx + Math.abs(game.rates[1]) / dy;
      fastest = Math.max(fastest, speed + 4 * (across + upward) + horizon.discount);
    }
  }

  function* rateOf(v: Vector, t: number): Pausing<Vector> {
    const rate = new Float64Array(v.length);
    for (let j = 0; j < count; j++) {
      setRow(j, v, t, rate);
      if (j % 16 === 15) yield;
    }
    return rate;
  }

  let v = Float64Array.from({ length: count * count }, (_, k) => {
    x.fill(ys[Math.floor(k / count)])[0] = xs[k % count];
    return terminalCost(x, horizon.time);
  });
  const frames = [v];
  const moved = (step: number, rate: Vector): Float64Array<ArrayBuffer> => {
    const next = v.slice();
    for (let k = 0; k < next.length; k++) next[k] += step * rate[k];
    return next;
  };
  for (let t = horizon.time, steps = 0; frames.length <= FRAMES; steps++) {
    fastest = 0;
    const first = yield* rateOf(v, t);
    if (!allFinite(first) || steps + (t * fastest) / COURANT > MOST_STEPS) return undefined;
    const gap = t - horizon.time * (1 - frames.length / FRAMES);
    const parts = Math.max(1, Math.ceil((gap * fastest) / COURANT));
    const step = gap / parts;
    const second = yield* rateOf(moved(step / 3, first), t - step / 3);
    const third = yield* rateOf(moved((2 * step) / 3, second), t - (2 * step) / 3);
    v = moved(step / 4, first);
    v = moved((3 * step) / 4, third);
    t -= step;
    if (parts === 1) frames.unshift(v);
  }
  return { nodes: [xs, ys], frames };
}
