/** The operator T at every time step, with the modes grouped by their reference diffusion. */
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { add, applyMatrix, scale, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import { SolverFailure } from '../../solution';
import { freeControls } from './applicability';
import { eulerMap, type Mode, modesOf, riccatiGains, steer } from './modes';
import { ModeStep } from './operator';
import type { ProbabilisticOptions } from './options';
import type { Level } from './quadratics';
import { exactPieces } from './terminal';
import { gaussRule, leastOrder, type NoiseRule, sampledRule } from './weights';

/** X = `map`·(x, 1) + `kick`·w, for the modes that share it. */
export class Diffusion {
  readonly map: Matrix;
  readonly kick: Matrix;
  /** `kick`·w for each value of the rule. */
  readonly shifts: Vector[];
  readonly choices: { index: number; operator: ModeStep; gain?: Matrix }[] = [];
  /** Written by `read`. */
  readonly values: Vector;
  private readonly mean: Vector;
  private readonly next: Vector;

  constructor({ drift, noise }: Mode, step: number, shifts: Vector[]) {
    this.map = eulerMap(drift, step);
    this.kick = scale(noise, Math.sqrt(step));
    this.shifts = shifts;
    this.values = new Float64Array(shifts.length);
    [this.mean, this.next] = [new Float64Array(noise.rows), new Float64Array(noise.rows)];
  }

  /** The result is overwritten by the next call. */
  meanFrom(x: Vector): Vector {
    const { mean } = this;
    const { data, cols } = this.map;
    for (let i = 0; i < x.length; i++) {
      mean[i] = data[i * cols + x.length];
      for (let j = 0; j < x.length; j++) mean[i] += data[i * cols + j] * x[j];
    }
    return mean;
  }

  /** A payoff after each value of the noise. */
  read(x: Vector, payoff: (next: Vector, k: number) => number): Vector {
    const { next, shifts, values } = this;
    const mean = this.meanFrom(x);
    for (let k = 0; k < shifts.length; k++) {
      for (let i = 0; i < next.length; i++) next[i] = mean[i] + shifts[k][i];
      values[k] = payoff(next, k);
    }
    return values;
  }
}

export interface Decision {
  value: number;
  diffusion: Diffusion;
  choice: Diffusion['choices'][number];
}

const MOST_AIMS = 4;

/** Reference feedbacks of a mode, each with a gain per step: one for each piece of ψ, or one for their mean. */
function steeringGains(
  model: Model,
  mode: Mode,
  { steps, drift }: ProbabilisticOptions,
  pieces?: Matrix[],
): Matrix[][] {
  if (mode.input.cols === 0) return [];
  const mean = (pieces ?? []).reduce(
    (sum, piece) => add(sum, piece, 1 / pieces!.length),
    zeros(model.stateCount + 1),
  );
  return (pieces && pieces.length <= MOST_AIMS ? pieces : [mean]).flatMap((aim) => {
    const gains = riccatiGains(mode, aim, model, steps);
    if (!('escapes' in gains)) return drift === 'steered' ? [gains] : [];
    if (!pieces) return [];
    // The aim lies below ψ, so the true payoff is infinite too.
    throw new SolverFailure(
      `The optimum is infinite before t = ${brief(gains.escapes)}: the control gains more than it pays. ` +
        'Shorten the horizon, or raise the weight on the control.',
    );
  });
}

export class Scheme {
  readonly model: Model;
  readonly modes: Mode[];
  readonly step: number;
  readonly order: number;
  /** The least order at which no weight is negative. */
  readonly monotoneOrder: number;
  /** The terminal payoff, if it is a maximum of quadratics. */
  readonly pieces?: Matrix[];
  /** One list per time step. */
  readonly diffusions: Diffusion[][];
  private readonly free: number[];

  constructor(model: Model, options: ProbabilisticOptions, seed: number) {
    const { steps, samples } = options;
    const n = model.stateCount;
    this.model = model;
    this.free = freeControls(model);
    const modes = (this.modes = modesOf(model, options.controls));
    const step = (this.step = model.horizon.time / steps);
    this.monotoneOrder = Math.max(...modes.map(({ excess }) => leastOrder(excess)));
    const order = (this.order = options.order ?? this.monotoneOrder);
    this.pieces = exactPieces(model);
    const references = modes.flatMap((plain, index): { index: number; gains?: Matrix[] }[] => {
      const found = steeringGains(model, plain, options, this.pieces);
      return found.length > 0 ? found.map((gains) => ({ index, gains })) : [{ index }];
    });
    const exactness = modes.some(({ excess }) => excess.length > 0) ? 2 * order + 3 : 2;
    const gauss = gaussRule(n, Math.max(exactness, [7, 3][n - 1] ?? 2));
    const random = new Random(seed, 1);
    const shiftsOf = ({ values }: NoiseRule, noise: Matrix): Vector[] =>
      values.map((w) => {
        const shift = new Float64Array(n);
        applyMatrix(noise, w, shift);
        return shift.map((value) => value * Math.sqrt(step));
      });
    const gaussShifts = modes.map(({ noise }) => shiftsOf(gauss, noise));
    this.diffusions = Array.from({ length: steps }, (_, k) => {
      const rule = samples ? sampledRule(n, samples, random) : gauss;
      const groups = new Map<string, Diffusion>();
      references.forEach(({ index, gains }) => {
        const gain = gains?.[k];
        const mode = gain ? steer(modes[index], gain) : modes[index];
        const key = [...mode.drift.data, ...mode.noise.data].join();
        if (!groups.has(key))
          groups.set(
            key,
            new Diffusion(mode, step, samples ? shiftsOf(rule, mode.noise) : gaussShifts[index]),
          );
        groups.get(key)!.choices.push({
          index,
          gain,
          operator: new ModeStep(mode, rule, order, step, model.horizon.discount),
        });
      });
      return [...groups.values()];
    });
  }

  /** T at step k. The best offset is left in the choice's operator. */
  decide(k: number, x: Vector, next: Level): Decision {
    let best: Decision | undefined;
    for (const diffusion of this.diffusions[k]) {
      const values = diffusion.read(x, (point) => next.at(point));
      for (const choice of diffusion.choices) {
        const value = choice.operator.best(x, values);
        if (!best || value > best.value) best = { value, diffusion, choice };
      }
    }
    return best!;
  }

  writeControl({ choice: { operator, gain } }: Decision, x: Vector, u: Vector): void {
    u.set(operator.mode.control);
    this.free.forEach((j, row) => {
      u[j] = operator.u[row];
      for (let i = 0; gain && i < gain.cols; i++)
        u[j] += gain.data[row * gain.cols + i] * (i < x.length ? x[i] : 1);
    });
  }
}
