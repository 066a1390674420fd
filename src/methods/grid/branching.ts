/**
 * The bracket for a step that branches or can be cut short. With p sources of noise it averages over the 2p feet
 * x + Δt f ± sqrt(pΔt) σ_k (Camilli and Falcone, 1995). A branch that meets a target, an obstacle or an exit at the
 * share s of its kick ends there after the time s²Δt. The weights are then changed so that mean and variance
 * stay right (Reisinger and Rotaetxe Arto, 2017); without that the error at an exit is of order sqrt(Δt).
 */
import type { Model, Vector } from '../../model/model';
import { linspace } from '../../numerics/axis';
import type { Grid } from '../../numerics/grid';
import type { Bracket, BracketSpec } from './bracket';
import type { Encoding } from './encoding';
import { confineCode, eachAxis, interpolateCode } from './stencil-code';
import { Stops } from './stops';
import { branchCount, GAUSSIAN_POINTS } from './uncertainty';
import { wallToll } from './window';

export interface BranchingSpec extends BracketSpec {
  encoding: Encoding;
  /** V at the nodes where it is given, else NaN. */
  given: Vector;
}

/** Writes the block of `stencil` at `at` for the foot x + drift + kick, and returns its share of Q. */
type Land = (values: ArrayLike<number>, at: number, cost: number, factor: number, t: number) => number;

function compileLanding(
  { grid, exterior }: BracketSpec,
  arrays: Record<'x' | 'drift' | 'kick' | 'stencil', Vector>,
): Land {
  const d = grid.dimension;
  const source = `'use strict';
    const { x, drift, kick, stencil } = arrays, point = new Float64Array(${d});
    return function land(values, at, cost, factor, t) {
      ${eachAxis(grid, (k) => `const p${k} = (x[${k}] + drift[${k}] + kick[${k}] - (${grid.axes[k].min})) * ${1 / grid.spacing[k]};`)}
      ${confineCode(grid)}
      ${interpolateCode(grid)}
      if (outside) {
        ${eachAxis(grid, (k) => `point[${k}] = x[${k}] + drift[${k}] + kick[${k}];`)}
        cost += factor * exterior.extra(point, t, values);
        factor *= ${exterior.keep};
      }
      ${eachAxis(grid, (k) => `stencil[at + ${k}] = q${k};`)}
      stencil[at + ${d}] = cost;
      stencil[at + ${d + 1}] = factor;
      return cost + factor * interpolated;
    };`;
  return new Function('arrays', 'exterior', source)(arrays, exterior) as Land;
}

/** A map's noise is not small, so its whole Gaussian is summed: by the trapezoidal rule, which bears kinks. */
function gaussianRule(sources: number): { point: number[]; weight: number }[] {
  const count = GAUSSIAN_POINTS[sources - 1];
  const reach = count > 9 ? 4 : 3.6;
  let rule = [{ point: [] as number[], weight: 1 }];
  for (let source = 0; source < sources; source++) {
    rule = Array.from(linspace(-reach, reach, count)).flatMap((z) =>
      rule.map(({ point, weight }) => ({ point: [...point, z], weight: weight * Math.exp(-(z * z) / 2) })),
    );
  }
  const total = rule.reduce((sum, { weight }) => sum + weight, 0);
  return rule.map(({ point, weight }) => ({ point, weight: weight / total }));
}

/** `scan` by plain calls of `at`. */
export function scanner(samples: Vector[], at: Bracket['at']): Pick<Bracket, 'scan' | 'least'> {
  const least = new Float64Array(1);
  const scan = (values: ArrayLike<number>): number => {
    let [best, chosen] = [Infinity, 0];
    for (let sample = 0; sample < samples.length; sample++) {
      const value = at(values, samples[sample]);
      if (value < best) {
        best = value;
        chosen = sample;
      }
    }
    least[0] = best;
    return chosen;
  };
  return { scan, least };
}

class Step {
  readonly foot: Vector;
  readonly stencil: Vector;
  private readonly spec: BranchingSpec;
  private readonly model: Model;
  private readonly grid: Grid;
  private readonly w: Vector;
  private readonly x: Vector;
  private readonly drift: Vector;
  private readonly kick: Vector;
  private readonly sigma: Vector;
  /** Per branch: the share of its kick that it travels, and its weight before scaling. */
  private readonly shares: Vector;
  private readonly totals: Vector;
  private readonly rule?: ReturnType<typeof gaussianRule>;
  private readonly stops: Stops;
  private readonly land: Land;
  private readonly toll?: (x: Vector, drift: Vector) => number;
  private readonly discount: number;
  private time = 0;
  private running = 0;

  constructor(spec: BranchingSpec, w: Vector) {
    const { model, grid } = spec;
    const vector = (length: number = grid.dimension): Vector => new Float64Array(length);
    const branches = branchCount(model);
    this.spec = spec;
    this.model = model;
    this.grid = grid;
    this.w = w;
    this.foot = vector();
    this.x = vector();
    this.drift = vector();
    this.kick = vector();
    this.stencil = vector(branches * (grid.dimension + 2));
    this.sigma = vector(grid.dimension * (model.noise?.count ?? 0));
    this.shares = vector(branches);
    this.totals = vector(branches);
    this.rule = model.noise && model.discrete ? gaussianRule(model.noise.count) : undefined;
    this.stops = new Stops(model, grid, spec.given);
    this.land = compileLanding(spec, {
      x: this.x,
      drift: this.drift,
      kick: this.kick,
      stencil: this.stencil,
    });
    this.toll = model.noise && wallToll(model, grid);
    this.discount = Math.exp(-model.horizon.discount * spec.step);
  }

  moveTo(x: Vector, t: number): void {
    this.x.set(x);
    this.time = t;
    this.stops.moveTo(x);
  }

  at(values: ArrayLike<number>, u: Vector): number {
    const { model, grid, x, drift, foot, time } = this;
    const { disturbances: game, noise } = model;
    if (game) game.dynamics(x, u, this.w, time, drift);
    else model.dynamics(x, u, time, drift);
    this.running = game ? game.runningCost(x, u, this.w, time) : model.runningCost(x, u, time);
    for (let k = 0; k < x.length; k++) {
      drift[k] = model.discrete ? drift[k] - x[k] : this.spec.step * drift[k];
      foot[k] = (x[k] + drift[k] - grid.axes[k].min) / grid.spacing[k];
    }
    if (!noise) return this.follow(values, 0);
    if (this.toll) this.running += this.toll(x, drift) / this.spec.step;
    noise.matrix(x, u, time, this.sigma);
    return this.rule ? this.overGaussian(values, noise.count) : this.overPairs(values, noise.count);
  }

  private overGaussian(values: ArrayLike<number>, sources: number): number {
    const { kick, sigma } = this;
    let sum = 0;
    this.rule!.forEach(({ point, weight }, branch) => {
      for (let k = 0; k < kick.length; k++) {
        kick[k] = 0;
        for (let source = 0; source < sources; source++)
          kick[k] += sigma[k * sources + source] * point[source];
      }
      this.totals[branch] = this.follow(values, branch);
      sum += this.weigh(branch, weight);
    });
    return sum;
  }

  /** A pair that stops at s and r has the weights r and s over s + r, and lasts srΔt; all pairs get equal time. */
  private overPairs(values: ArrayLike<number>, sources: number): number {
    const { kick, sigma, shares } = this;
    const size = Math.sqrt(sources * this.spec.step);
    let rates = 0;
    for (let branch = 0; branch < 2 * sources; branch++) {
      const signed = branch & 1 ? -size : size;
      for (let k = 0; k < kick.length; k++) kick[k] = signed * sigma[k * sources + (branch >> 1)];
      this.totals[branch] = this.follow(values, branch);
      if (branch & 1) rates += 1 / (shares[branch] * shares[branch - 1]);
    }
    let sum = 0;
    for (let branch = 0; branch < 2 * sources; branch++) {
      sum += this.weigh(branch, 1 / (rates * shares[branch] * (shares[branch] + shares[branch ^ 1])));
    }
    return sum;
  }

  private weigh(branch: number, weight: number): number {
    const end = (branch + 1) * (this.x.length + 2);
    this.stencil[end - 2] *= weight;
    this.stencil[end - 1] *= weight;
    return weight * this.totals[branch];
  }

  private follow(values: ArrayLike<number>, branch: number): number {
    const { step, kruzhkovScale, encoding } = this.spec;
    const contact = this.stops.find(this.drift, this.kick);
    const share = Math.min(contact, 1);
    const elapsed = share * share * step;
    const at = branch * (this.x.length + 2);
    this.shares[branch] = share;
    const cost = kruzhkovScale ? 0 : elapsed * this.running;
    let factor = share === 1 ? this.discount : this.discount ** (share * share);
    if (kruzhkovScale) factor = Math.exp((-elapsed * this.running) / kruzhkovScale);
    if (contact === Infinity) return this.land(values, at, cost, factor, this.time + step);

    const due = this.stops.cost(this.time + elapsed);
    const total = due === Infinity ? encoding.ceiling : cost + factor * encoding.encode(due);
    this.stencil.fill(0, at, at + this.x.length + 2);
    return (this.stencil[at + this.x.length] = total);
  }
}

/** In a game the bracket is that for the disturbance which `w` holds at the time of the call. */
export function branchingBracket(spec: BranchingSpec, w: Vector): Bracket {
  const step = new Step(spec, w);
  const at: Bracket['at'] = (values, u) => step.at(values, u);
  const { foot, stencil } = step;
  return { moveTo: (x, t) => step.moveTo(x, t), at, ...scanner(spec.samples, at), foot, stencil };
}
