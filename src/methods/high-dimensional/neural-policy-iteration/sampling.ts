/** Where the residual is measured: uniformly, or along the closed loop. */
import type { Vector } from '../../../model/model';
import { clamp, confine } from '../../../numerics/axis';
import { allFinite } from '../../../numerics/dense';
import type { Random } from '../../../numerics/random';
import type { Game } from './game';
import type { Network } from './network';
import type { NeuralOptions } from './options';
import type { Pausing, Point } from './residuals';

/** Shares of the points. */
const AT_FIRST_TIME = 0.3;
const ADVANCED = 0.85;
const NEAR_STARTS = 0.05;
const EULER_STEPS = 4;
const MOST_CUTS = 8;
const STRIDE = 0.25;
/** In widths of the box: how far starts lie beyond it, their scatter about a place, and the added noise over the horizon. */
const START_MARGIN = 0.05;
const SCATTER = 0.05;
const EXPLORATION = 0.08;

export class Sampler {
  private readonly network: Network;
  private readonly game: Game;
  private readonly random: Random;
  private readonly p: Vector;
  private readonly kicks: Vector;

  constructor(network: Network, game: Game, random: Random) {
    [this.network, this.game, this.random] = [network, game, random];
    this.p = new Float64Array(network.model.stateCount);
    this.kicks = new Float64Array(game.sources);
  }

  inBox(margin: number): Vector {
    const { states } = this.network.model;
    const x = new Float64Array(states.length);
    for (let i = 0; i < x.length; i++) {
      const { min, max, periodic } = states[i];
      const beyond = periodic ? 0 : margin;
      x[i] = min + (max - min) * ((1 + 2 * beyond) * this.random.uniform() - beyond);
    }
    return x;
  }

  /** Follows both policies, in place. The Euler–Maruyama steps are cut to move by `stride` widths of the box at most. */
  advance(x: Vector, t: number, span: number, policy: Vector, stride: number): void {
    const { game, p } = this;
    const { states } = game.model;
    for (let left = span; left > 0;) {
      const now = t + span - left;
      this.network.gradient(x, now, p, policy);
      game.saddle(x, p, now);
      game.setNoise(x, now);
      let speed = 0;
      for (let i = 0; i < x.length; i++)
        speed = Math.max(speed, Math.abs(game.rates[i]) / (states[i].max - states[i].min));
      const step = Math.min(left, Math.max(stride / speed, span / MOST_CUTS));
      this.move(x, step);
      left -= step;
    }
  }

  private move(x: Vector, step: number): void {
    const { game, kicks } = this;
    for (let k = 0; k < kicks.length; k++) kicks[k] = Math.sqrt(step) * this.random.normal();
    for (let i = 0; i < x.length; i++) {
      x[i] += step * game.rates[i];
      for (let k = 0; k < kicks.length; k++) x[i] += game.sigma[i * kicks.length + k] * kicks[k];
      if (game.model.states[i].periodic) x[i] = confine(game.model.states[i], x[i]);
    }
  }

  /** Beyond the box, a formula such as √x may have no value. */
  isDefined({ x, t }: Point): boolean {
    const { game, p } = this;
    const { model } = game;
    model.derivatives.terminalGradient(x, model.horizon.time, p);
    game.setNoise(x, t);
    const total = game.saddle(x, p, t) + model.terminalCost(x, model.horizon.time);
    return Number.isFinite(total) && allFinite(game.sigma);
  }

  /** Points in the last `span` of the horizon. */
  *draw(options: NeuralOptions, starts: Vector[], policy: Vector, span: number): Pausing<Point[]> {
    const points: Point[] = [];
    while (points.length < options.points) {
      const t = this.game.model.horizon.time - span * this.random.uniform();
      const point =
        options.sampling === 'uniform'
          ? { x: this.inBox(options.margin), t }
          : this.onLoop(options, starts, policy, span);
      points.push(this.isDefined(point) ? point : { x: this.inBox(0), t });
      if (points.length % 100 === 0) yield;
    }
    return points;
  }

  private start({ margin, diagonalShare }: NeuralOptions, starts: Vector[]): Vector {
    const { random } = this;
    const { states } = this.game.model;
    const x = this.inBox(Math.min(margin, START_MARGIN));
    const lot = random.uniform();
    if (lot < diagonalShare) x.fill(x[1], 1);
    else if (lot > 1 - NEAR_STARTS && starts.length)
      x.set(starts[Math.floor(starts.length * random.uniform())]);
    else return x;
    return x.map((value, i) => value + SCATTER * (states[i].max - states[i].min) * random.normal());
  }

  private onLoop(options: NeuralOptions, starts: Vector[], policy: Vector, span: number): Point {
    const { random } = this;
    const { states, horizon } = this.game.model;
    const x = this.start(options, starts);
    let t = horizon.time - span * (random.uniform() < AT_FIRST_TIME ? 1 : 1 - random.uniform() ** 2);
    const step = ((horizon.time - t) * random.uniform()) / EULER_STEPS;
    const shake = EXPLORATION * Math.sqrt(step / horizon.time);
    for (let left = random.uniform() < ADVANCED ? EULER_STEPS : 0; left > 0; left--, t += step) {
      this.advance(x, t, step, policy, STRIDE);
      for (let i = 0; i < x.length; i++) {
        const { min, max, periodic } = states[i];
        const moved = x[i] + shake * (max - min) * random.normal();
        const beyond = options.margin * (max - min);
        x[i] = periodic ? confine(states[i], moved) : clamp(moved, min - beyond, max + beyond);
      }
    }
    return { x, t };
  }
}
