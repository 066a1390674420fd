import { sampleControls } from '../../../model/controls';
import { brief, describeState } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { addScaled, allFinite, applyMatrix, norm, rowSumNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import type { Estimate } from '../../solution';
import {
  descend,
  followCharacteristic,
  type Judge,
  rankCells,
  rimResidual,
  trustedRadius,
} from './adaptation';
import { idlePoint } from './applicability';
import { Basis, type Envelope } from './basis';
import { tessellate, unitBall } from './cells';
import { finalFigures, liveFigures, type Round, type Story } from './figures';
import { Hamiltonian } from './hamiltonian';
import { Kernel } from './kernel';
import { boxReach, type EigenvectorOptions, largestPayoff, wantedRadius } from './options';
import { type Shape, shapeOf } from './shape';

const ADDED_PER_ROUND = 2;
/** Characteristics cannot leave the rest point, so the first rounds descend. */
const SEED_ROUNDS = 5;
/** New functions are often the largest only just beyond r*. */
const SPARED = 12;
const PRUNE_EVERY = 5;
const NOTABLE_GAP = 0.1;
/** An automatic bound δ starts at this share of the payoff, and shrinks whenever r* has room beyond the starts. */
const FIRST_BOUND = 0.5;
const SHRINK = 0.7;
const LEAST_BOUND = 1e-4;
const ROOM = 1.1;

const distance = (a: Vector, b: Vector): number => norm(a.map((value, i) => value - b[i]));

function estimateOf(hamiltonian: Hamiltonian, envelope: Envelope): Estimate {
  const displaced = (x: Vector): Vector => x.map((value, i) => value - hamiltonian.rest.state[i]);
  return {
    value: (x) => -envelope.value(displaced(x)),
    control(state, _t, u) {
      const x = displaced(state);
      hamiltonian.respond(x, envelope.gradient(x));
      u.set(hamiltonian.input);
    },
  };
}

/** What the envelope's own feedback earns from a displacement, by the midpoint rule. */
function earnedFrom(
  hamiltonian: Hamiltonian,
  envelope: Envelope,
  { fastest, slowest }: Shape,
  start: Vector,
): number {
  const step = 0.05 / fastest;
  const steps = Math.min(20_000, 6 / slowest / step);
  const x = start.slice();
  let earned = 0;
  for (let k = 0; k < steps; k++) {
    hamiltonian.respond(x, envelope.gradient(x));
    const middle = x.map((value, i) => value + (step / 2) * hamiltonian.velocity[i]);
    earned += step * hamiltonian.respond(middle, envelope.gradient(middle));
    addScaled(x, step, hamiltonian.velocity);
  }
  return earned + envelope.value(x);
}

/** Centres whose functions touch the linearisation's payoff at the nodes of a grid on the box. */
function* fillGrid(
  basis: Basis,
  { model, rest }: Hamiltonian,
  shape: Shape,
  nodes: number,
  iteration: number,
): Solver<void> {
  const points = sampleControls(
    { axes: model.states },
    model.states.map(() => nodes),
  );
  for (const [k, point] of points.entries()) {
    const x = point.map((value, i) => value - rest.state[i]);
    const centre = new Float64Array(x.length);
    applyMatrix(shape.toCentre, x, centre);
    if (norm(x) > 1e-9 * boxReach(model, rest)) basis.add(centre);
    yield { iteration, stage: `a grid of ${points.length} centres`, fraction: (k / points.length) ** 2 };
  }
}

export function* solve(task: Task<EigenvectorOptions>): Solver {
  const { model, options, starts } = task;
  const { rule, maxIterations } = options;
  const rest = idlePoint(model)!;

  const hamiltonian = new Hamiltonian(model, rest);
  const length = ROOM * wantedRadius(task, rest);
  const shape = shapeOf(hamiltonian, length, options.curvature);
  const kernel = new Kernel(hamiltonian, shape, options.step, length);
  const limit = Math.max(boxReach(model, rest), length);
  const ball = unitBall(model.stateCount, options.rays);
  const travel = options.travel ?? 0.25 * length * rowSumNorm(shape.toCentre);
  const isAutomatic = options.tolerance === undefined;
  const loosest = options.tolerance ?? FIRST_BOUND * largestPayoff(model, rest, length);
  let tolerance = loosest;
  const basis = new Basis(kernel, shape.M);
  const judgeOf = (envelope: Envelope): Judge => ({ hamiltonian, envelope, tolerance });
  const story: Story = { hamiltonian, isAutomatic, ball, rounds: [], cells: [], moves: [], grids: [] };
  const tried = [...basis.centres];
  let alongCharacteristics = 0;

  if (rule === 'grid') yield* fillGrid(basis, hamiltonian, shape, options.nodes!, 0);
  let round: Round;
  for (let iteration = 0; ; iteration++) {
    const envelope = basis.solve();
    const reach = (): number => trustedRadius(judgeOf(envelope), ball, limit);
    let radius = reach();
    for (; isAutomatic && radius >= length && tolerance > LEAST_BOUND * loosest; radius = reach())
      tolerance *= SHRINK;
    const judge = judgeOf(envelope);
    round = { envelope, size: basis.centres.length, radius };
    story.rounds.push(round);
    story.cells = tessellate(envelope, ball, radius);
    if (rule === 'grid' || iteration === maxIterations || radius === limit) break;
    yield {
      iteration,
      residual: rimResidual(judge, ball, length),
      stage: 'adding functions',
      fraction: (iteration / maxIterations) ** 2,
      estimate: estimateOf(hamiltonian, envelope),
      figures: () => liveFigures(story),
    };
    const follows = rule === 'characteristics' && iteration >= SEED_ROUNDS;
    const change = options.ripple * tolerance;
    const moves: Vector[][] = [];
    for (const fault of rankCells(judge, story.cells)) {
      const isNew = (path?: Vector[]): path is Vector[] =>
        path !== undefined &&
        allFinite(path.at(-1)!) &&
        tried.every((z) => distance(z, path.at(-1)!) > 2e-3 * travel);
      const followed = follows
        ? followCharacteristic(judge, shape, fault, change, options.travel ?? options.step)
        : undefined;
      const path = isNew(followed) ? followed : descend(judge, fault, change, travel);
      if (!isNew(path)) continue;
      if (path === followed) alongCharacteristics++;
      tried.push(path.at(-1)!);
      if (moves.push(path) === ADDED_PER_ROUND) break;
    }
    if (moves.length === 0) break;
    story.moves = moves;
    if (options.prune && iteration % PRUNE_EVERY === PRUNE_EVERY - 1) {
      const cells = isAutomatic ? tessellate(envelope, ball, length) : story.cells;
      basis.prune(new Set(cells.map(({ piece }) => piece.serial)), SPARED);
    }
    for (const path of moves) basis.add(path.at(-1)!);
  }

  const iterations = story.rounds.length - 1;
  const { envelope, size } = round;
  // The last bound was not met as far as the starts, so the result is stated for one that is.
  while (isAutomatic && round.radius < length && tolerance < loosest) {
    tolerance /= SHRINK;
    round.radius = trustedRadius(judgeOf(envelope), ball, limit);
    story.cells = tessellate(envelope, ball, round.radius);
  }
  const { radius } = round;
  for (
    let nodes = 3;
    options.compareGrid && rule !== 'grid' && nodes ** model.stateCount <= size;
    nodes += 2 * Math.ceil(nodes / 8)
  ) {
    const grid = new Basis(kernel, shape.M);
    yield* fillGrid(grid, hamiltonian, shape, nodes, iterations);
    story.grids.push({
      size: grid.centres.length,
      radius: trustedRadius(judgeOf(grid.solve()), ball, limit),
    });
  }

  const displaced = (x: Vector): Vector => x.map((value, i) => value - rest.state[i]);
  const earned = (x: Vector): number => earnedFrom(hamiltonian, envelope, shape, x);
  const gapAt = (x: Vector): number => Math.abs(earned(x) - envelope.value(x));
  const advice = rule === 'grid' ? 'Try more nodes' : 'Try more rounds';
  const doubtful = starts
    .slice(0, 8)
    .map(displaced)
    .findIndex((x) => !(gapAt(x) <= NOTABLE_GAP * Math.abs(earned(x)) + 1e-12));
  const warnings: string[] = [];
  if (doubtful >= 0) {
    const x = displaced(starts[doubtful]);
    const outcome = Number.isFinite(earned(x))
      ? `its own feedback gives ${brief(-model.sign * earned(x))}`
      : 'its own feedback diverges';
    warnings.push(
      `V is rough: at ${describeState(model, starts[doubtful])} the envelope is ${brief(-model.sign * envelope.value(x))}, but ${outcome}. ` +
        `${isAutomatic || rule === 'grid' || norm(x) > radius ? advice : 'Try a smaller residual bound'}, or a longer step τ.`,
    );
  }
  return {
    ...estimateOf(hamiltonian, envelope),
    converged: true,
    iterations,
    residual: rimResidual(judgeOf(envelope), ball, length),
    warnings,
    metrics: {
      basisSize: size,
      radius,
      residualBound: tolerance,
      cells: story.cells.length,
      sweeps: basis.sweeps,
      alongCharacteristics,
    },
    figures: finalFigures(story, task.duration, earned),
    holdTime: 0.02 / shape.fastest,
    valueError(x) {
      const gap = gapAt(displaced(x));
      return Number.isNaN(gap) ? Infinity : gap;
    },
    doubt: (x) =>
      distance(x, rest.state) > radius
        ? `The path goes beyond r* = ${brief(radius)}, where the residual exceeds its bound and V may be far off. ${advice}, or a larger residual bound.`
        : undefined,
  };
}
