/** Algorithm 2 of the paper: fit the network to frozen policies, improve them, and repeat. */
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Task } from '../../method';
import { SolverFailure } from '../../solution';
import { type Comparison, rootMeanSquare, sizeOf } from './assessment';
import type { Round } from './figures';
import { Game } from './game';
import { Network } from './network';
import { optimiserOf } from './optimisers';
import type { NeuralOptions } from './options';
import { type Pausing, type Point, Residuals } from './residuals';
import { Sampler } from './sampling';

const STEPS_PER_DRAW = 100;
const ANNEALED_SHARE = 0.6;
const PROBES = 64;
const MOST_ROUNDS_KEPT = 400;

export class Training {
  readonly game: Game;
  readonly network: Network;
  readonly sampler: Sampler;
  /** Fixed points of the box. */
  readonly probes: Vector[];
  rounds: Round[] = [];
  points: Point[] = [];
  steps = 0;
  policies = 0;
  residual?: number;
  /** The time spent in training, which whoever drives `run` keeps. */
  seconds = 0;
  private readonly task: Task<NeuralOptions>;

  constructor(task: Task<NeuralOptions>) {
    const random = new Random(task.seed);
    this.task = task;
    this.game = new Game(task.model);
    this.network = new Network(task.model, task.options, random);
    this.sampler = new Sampler(this.network, this.game, random);
    this.probes = Array.from({ length: PROBES }, () => this.sampler.inBox(0));
  }

  *run(comparison?: Comparison): Pausing<void> {
    const { network, game, probes } = this;
    const { options, starts } = this.task;
    const { maxIterations, policySteps, annealing, growth } = options;
    const step = optimiserOf(network, options);
    const probed = (): Vector => Float64Array.from(probes, (x) => network.value(x, 0));
    yield* this.fitScale();
    for (let before = probed(), calm = 0; this.steps < maxIterations && calm < 2; this.policies++) {
      const policy = network.weights;
      const end = Math.min(this.steps + policySteps, maxIterations);
      const diffusion = annealing ** Math.max(0, 1 - end / (ANNEALED_SHARE * maxIterations));
      const span = network.model.horizon.time * Math.min(1, end / (growth * maxIterations));
      let fresh: number | undefined;
      while (this.steps < end) {
        const played = options.scheme === 'direct' ? network.weights : policy;
        this.points = yield* this.sampler.draw(options, starts, played, span);
        const residuals = new Residuals(network, game, this.points, diffusion);
        yield* residuals.freeze(played);
        for (let k = 0; k < STEPS_PER_DRAW && this.steps < end; k++, this.steps++) {
          this.residual = network.scale * Math.sqrt(yield* step(residuals));
          if (!Number.isFinite(this.residual)) {
            throw new SolverFailure(
              'The residual has overflowed. Try a shorter horizon, a smaller margin, or bounds on the controls.',
            );
          }
          fresh ??= this.residual;
          yield;
        }
      }
      if (this.rounds.length === MOST_ROUNDS_KEPT) this.rounds = this.rounds.filter((_, k) => k % 2);
      this.rounds.push({
        seconds: this.seconds,
        fresh: fresh!,
        fitted: this.residual!,
        error: comparison?.error(0),
      });
      const after = probed();
      const change = maxNorm(after.map((value, k) => value - before[k])) / sizeOf(network, probes);
      calm = change < options.tolerance && diffusion === 1 && end >= growth * maxIterations ? calm + 1 : 0;
      before = after;
    }
  }

  /** The network has to make up for the residual of V = g, so that residual is its unit. */
  private *fitScale(): Pausing<void> {
    const { network, game, probes } = this;
    const points = probes.map((x, k) => ({ x, t: (network.model.horizon.time * k) / PROBES }));
    const [residuals, none] = [new Residuals(network, game, points), network.weights.map(() => 0)];
    yield* residuals.freeze(none);
    network.scale = rootMeanSquare(residuals.values(none)) || 1e-9;
  }
}
