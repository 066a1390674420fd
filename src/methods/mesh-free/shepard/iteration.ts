/** Value iteration on weights that are built once: a row for each node and control. */
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { wendland } from './cloud';
import type { Move, Scheme } from './scheme';
import { inTarget } from './target';

const MOST_WEIGHTS = 2 ** 26;
const MOST_SWEEPS = 20_000;
/** Multiplications between two reports. */
const SLICE = 4e6;

/** The moves of all nodes, node by node. */
export interface Table {
  perNode: number;
  gains: Vector;
  factors: Vector;
  feet: Vector;
}

export function* tabulate(scheme: Scheme, controls: Vector[]): Solver<Table> {
  const { model, cloud } = scheme;
  const perNode = controls.length;
  const rows = cloud.states.length * perNode;
  const dimension = cloud.tree.points[0].length;
  const table = {
    perNode,
    gains: new Float64Array(rows),
    factors: new Float64Array(rows),
    feet: new Float64Array(rows * dimension),
  };
  const batch = Math.ceil(20_000 / (perNode * model.stateCount));
  for (const [i, x] of cloud.states.entries()) {
    if (i % batch === 0) yield { iteration: 0, stage: `stepping from ${cloud.states.length} nodes` };
    const moves: Move[] = inTarget(model, x)
      ? controls.map(() => ({ gain: scheme.encode(model.terminalCost(x, 0)), factor: 0 }))
      : scheme.moves(x, controls);
    if (!moves.some(({ gain }) => Number.isFinite(gain))) {
      throw new SolverFailure(
        'From some node no control gives a finite step and cost. Check where the formulas are defined, or try a shorter time step.',
      );
    }
    moves.forEach(({ gain, factor, foot }, c) => {
      table.gains[i * perNode + c] = gain;
      table.factors[i * perNode + c] = factor;
      if (foot) table.feet.set(foot, (i * perNode + c) * dimension);
    });
  }
  return table;
}

export interface Weights {
  rowStart: Int32Array;
  nodes: Int32Array;
  weights: Float32Array;
  /** The share of the feet with no node in reach. */
  emptyShare: number;
}

export function* weigh(
  { cloud: { tree }, hasTarget }: Scheme,
  { factors, feet }: Table,
  radius: number,
  iteration: number = 0,
): Solver<Weights> {
  const dimension = tree.points[0].length;
  const rowStart = new Int32Array(factors.length + 1);
  let [nodes, weights] = [new Int32Array(1024), new Float32Array(1024)];
  let [count, total, empty, reported] = [0, 0, 0, 0];
  const add = (index: number, squared: number): void => {
    if (count === nodes.length) {
      if (count >= MOST_WEIGHTS) {
        throw new SolverFailure(
          'The supports overlap so much that the weights do not fit in memory. Try a larger θ, or fewer nodes or controls.',
        );
      }
      const kept = { nodes, weights };
      [nodes, weights] = [new Int32Array(2 * count), new Float32Array(2 * count)];
      nodes.set(kept.nodes);
      weights.set(kept.weights);
    }
    nodes[count] = index;
    weights[count] = wendland(Math.sqrt(squared) / radius);
    if (weights[count] > 0) total += weights[count++];
  };
  const z = new Float64Array(dimension);
  for (let row = 0; row < factors.length; row++) {
    if (factors[row] > 0) {
      for (let k = 0; k < dimension; k++) z[k] = feet[row * dimension + k];
      total = 0;
      tree.within(z, radius, add);
      if (total === 0) empty++;
      if (total === 0 && !hasTarget) add(tree.nearest(z).index, 0);
      for (let k = rowStart[row]; k < count; k++) weights[k] /= total;
    }
    rowStart[row + 1] = count;
    if (count + 10 * row - reported > SLICE / 20) {
      reported = count + 10 * row;
      yield { iteration, stage: 'finding neighbours' };
    }
  }
  return { rowStart, nodes, weights, emptyShare: empty / factors.length };
}

export interface Iterated {
  values: Vector;
  sweeps: number;
  /** The largest change in the last sweep. */
  residual: number;
  converged: boolean;
}

/** Yields after each full sweep, and within long ones. */
export function* iterate(
  { perNode, gains, factors }: Table,
  { rowStart, nodes, weights }: Weights,
  start: Vector,
  { tolerance, policySweeps }: { tolerance: number; policySweeps: number },
): Generator<Iterated, Iterated, void> {
  let [values, next] = [start.slice(), start.slice()];
  const policy = new Int32Array(start.length);
  const update = (row: number): number => {
    let average = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++)
      average += weights[k] * values[nodes[k]];
    return gains[row] + factors[row] * average;
  };
  const improve = (from: number, to: number): void => {
    for (let i = from; i < to; i++) {
      next[i] = Infinity;
      for (let row = i * perNode; row < (i + 1) * perNode; row++) {
        const candidate = update(row);
        if (!(candidate < next[i])) continue;
        next[i] = candidate;
        policy[i] = row;
      }
    }
  };
  const follow = (): void => {
    for (let i = 0; i < policy.length; i++) values[i] = update(policy[i]);
  };
  const batch = Math.ceil((SLICE * start.length) / (rowStart[gains.length] + 1));
  for (let sweeps = 1, residual = Infinity; ; sweeps++) {
    for (let from = 0; from < start.length; from += batch) {
      if (from > 0) yield { values, sweeps: sweeps - 1, residual, converged: false };
      improve(from, Math.min(start.length, from + batch));
    }
    residual = maxNorm(next.map((value, i) => value - values[i]));
    [values, next] = [next, values];
    const state = { values, sweeps, residual, converged: residual <= tolerance * maxNorm(values) };
    if (state.converged || sweeps * (1 + policySweeps / perNode) >= MOST_SWEEPS) return state;
    yield state;
    for (let k = 0; k < policySweeps; k++) follow();
  }
}
