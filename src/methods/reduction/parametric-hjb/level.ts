/** The semi-Lagrangian scheme on one graded grid, for one member. It reads the member's table and never its formulas. */
import type { Vector } from '../../../model/model';
import { allFinite, maxNorm, quadraticForm, scale, shift } from '../../../numerics/dense';
import { invert } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { ControlSearch, cubicSamples } from './control-search';
import type { GradedGrid } from './graded-grid';
import { compileKernel, type Kernel } from './kernel';
import { type LocalProblem, localProblem } from './local-problem';
import type { Member } from './members';
import type { ParametricOptions } from './options';
import { layoutOf } from './tables';

/** V of a node that cannot be brought to rest stops at this multiple of the largest value of the linearisation. */
const CEILING = 100;
const IMPLICIT_SHARE = { explicit: 0, trapezoid: 0.5, implicit: 1 };
const NODES_PER_REPORT = 5000;
/** Of the search over the controls in the first passes, as shares of their range. */
const FIRST_STRIDES = [1 / 8, 1 / 32];
const MOST_SWEEPS = 300;
const ERROR_TOLERANCE = 0.02;

/** V at the nodes, less the cost of resting for ever. */
export interface Surface {
  grid: GradedGrid;
  values: Vector;
  /** Beyond the walls V rises as wᵀPw does. */
  P: Matrix;
  ceiling: number;
  step: number;
  /** Of each control, less its resting value. */
  samples: Vector[];
}

export interface Outcome {
  converged: boolean;
  iterations: number;
  residual: number;
}

export class Level {
  private readonly shape: Omit<Surface, 'values'>;
  private readonly values: Vector;
  /** With the trapezoid rule the unknown is V plus half a step's cost of the state. */
  private readonly offsets: Vector;
  private readonly policy: Vector;
  private readonly order: Int32Array;
  private readonly choices: Int32Array;
  private readonly kernel: Kernel;
  private readonly search: ControlSearch;
  private readonly floor: number;
  /** The order of magnitude of the relative error that the time step makes. */
  private readonly stepError: number;

  /** It overwrites the table. `guess` is V at the nodes; by default that of the linearisation. */
  constructor(
    grid: GradedGrid,
    table: Vector,
    { model, rest }: Member,
    options: ParametricOptions,
    guess?: (w: Vector) => number,
  ) {
    const { controlCount: m, horizon, controls } = model;
    const { discount } = horizon;
    const local = requireSound(grid, table, m, discount);
    const { cost, width } = layoutOf(grid.dimension, m);
    const step = options.step ?? local.step;
    const w = new Float64Array(grid.dimension);
    this.values = new Float64Array(grid.size);
    this.offsets = new Float64Array(grid.size);
    let largest = 0;
    for (let node = 0; node < grid.size; node++) {
      const quadratic = quadraticForm(local.P, grid.point(node, w));
      const stepCost = step * table[node * width + cost];
      this.offsets[node] = options.foot === 'trapezoid' ? stepCost / 2 : 0;
      this.values[node] = node === grid.origin ? 0 : (guess?.(w) ?? quadratic) + this.offsets[node];
      largest = Math.max(largest, quadratic, stepCost);
    }
    const factor = Math.exp(-discount * step);
    const advance = scale(invert(shift(scale(local.A, -IMPLICIT_SHARE[options.foot] * step), 1)), step);
    takeSteps(grid, table, m, advance, [
      step,
      options.foot === 'trapezoid' ? (step * (1 + factor)) / 2 : step,
    ]);

    const samples = cubicSamples(controls, rest.control, local.efforts, options.controls);
    const ceiling = CEILING * largest;
    this.shape = { grid, P: local.P, ceiling, step, samples };
    this.floor = 1e-4 * largest;
    this.stepError = options.foot === 'trapezoid' ? (local.rate * step) ** 2 / 8 : local.rate * step;
    this.order = grid.outward();
    this.search = new ControlSearch(controls, rest.control, samples);
    this.choices = new Int32Array(grid.size * m);
    this.policy = new Float64Array(grid.size * (grid.dimension + 2));
    const { values, policy, order, floor } = this;
    this.kernel = compileKernel(grid, m, {
      steps: table,
      values,
      policy,
      order,
      P: local.P,
      factor,
      ceiling,
      floor,
    });
  }

  surface(): Surface {
    return { ...this.shape, values: this.values.map((value, node) => value - this.offsets[node]) };
  }

  /** What interpolating wᵀPw adds to V along the policy's paths, and the share of the time step. It uses up the level. */
  errors(): Vector {
    const { policy, values, kernel } = this;
    const { grid, P } = this.shape;
    const l = grid.dimension;
    for (let row = 0; row < policy.length; row += l + 2) {
      policy[row + l] = grid.nodes.reduce((sum, along, k) => {
        const lower = Math.min(Math.floor(policy[row + k]), along.length - 2);
        const share = policy[row + k] - lower;
        return sum + P.data[k * (l + 1)] * share * (1 - share) * (along[lower + 1] - along[lower]) ** 2;
      }, 0);
    }
    const solved = values.slice();
    values.fill(0);
    for (let sweep = 0; sweep < MOST_SWEEPS && kernel.relax() > ERROR_TOLERANCE; sweep++);
    return values.map((error, node) => error + this.stepError * solved[node]);
  }

  /** Value iteration; with `evaluates`, policy iteration. */
  *iterate(tolerance: number, most: number, evaluates: boolean): Solver<Outcome> {
    for (let iterations = 1; ; iterations++) {
      const residual = yield* this.improve(iterations);
      if (Number.isNaN(residual)) {
        throw new SolverFailure(
          'The value function is not a number on the reduced grid. Try a shorter step.',
        );
      }
      const converged = residual < tolerance;
      yield { iteration: iterations, residual };
      if (converged || iterations >= most) return { converged, iterations, residual };
      const goal = Math.max(tolerance / 10, Math.min(residual, 1) / 50);
      for (let sweep = 0, work = 0; evaluates && sweep < MOST_SWEEPS && this.kernel.relax() > goal; sweep++) {
        if ((work += this.order.length) < 20 * NODES_PER_REPORT) continue;
        work = 0;
        yield { iteration: iterations, residual };
      }
    }
  }

  private *improve(iteration: number): Solver<number> {
    let change = 0;
    for (let from = 0; from < this.order.length; from += NODES_PER_REPORT) {
      if (from > 0) yield { iteration };
      change = Math.max(
        change,
        this.improveNodes(this.order.subarray(from, from + NODES_PER_REPORT), iteration),
      );
    }
    return change;
  }

  /** The first pass starts each search from the neighbour's control, and later ones from the node's own. */
  private improveNodes(nodes: Int32Array, iteration: number): number {
    const { kernel, search, values, choices, floor, shape } = this;
    const { choice } = search;
    const share = FIRST_STRIDES[iteration - 1] ?? 0;
    let change = 0;
    for (const node of nodes) {
      kernel.moveTo(node);
      for (let j = 0; iteration > 1 && j < choice.length; j++) choice[j] = choices[node * choice.length + j];
      const next = Math.min(search.improve(kernel, share), shape.ceiling);
      for (let j = 0; j < choice.length; j++) choices[node * choice.length + j] = choice[j];
      change = Math.max(change, Math.abs(next - values[node]) / (Math.abs(next) + floor));
      values[node] = next;
    }
    return change;
  }
}

function requireSound(grid: GradedGrid, table: Vector, controls: number, discount: number): LocalProblem {
  if (!allFinite(table)) {
    throw new SolverFailure(
      'The dynamics or the cost are not finite somewhere on the reduced grid. Try smaller starts or a smaller variance.',
    );
  }
  const { cost, width } = layoutOf(grid.dimension, controls);
  const costs = new Float64Array(grid.size).map((_, node) => table[node * width + cost]);
  const least = -1e-8 * maxNorm(costs);
  if (costs.some((value) => value < least)) {
    throw new SolverFailure(
      'Some states on the reduced grid cost less than the rest point, so it may not be best to go there. Try POD and HJB.',
    );
  }
  const local = localProblem(grid, table, controls, discount);
  if (local) return local;
  throw new SolverFailure(
    'At these parameters the control cannot stabilise the reduced model. Try more modes or a greater depth.',
  );
}

/** Turns rates into feet, w + advance · ẇ, and running costs into those of a step. */
function takeSteps(
  grid: GradedGrid,
  table: Vector,
  controls: number,
  advance: Matrix,
  [ofState, ofControl]: number[],
): void {
  const l = grid.dimension;
  const { cost, width } = layoutOf(l, controls);
  const [w, rate] = [new Float64Array(l), new Float64Array(l)];
  for (let node = 0, at = 0; node < grid.size; node++, at += width) {
    grid.point(node, w);
    for (let part = at; part < at + cost; part += l) {
      for (let k = 0; k < l; k++) rate[k] = table[part + k];
      for (let k = 0; k < l; k++) {
        let moved = part === at ? w[k] : 0;
        for (let i = 0; i < l; i++) moved += advance.data[k * l + i] * rate[i];
        table[part + k] = moved;
      }
    }
    table[at + cost] *= ofState;
    for (let i = at + cost + 1; i < at + width; i++) table[i] *= ofControl;
  }
}

/** V at any point: multilinear in the box, and rising like the linearisation's beyond it. */
export function valueOn({ grid, values, P }: Surface): (w: Vector) => number {
  const [inside, place] = [new Float64Array(grid.dimension), new Float64Array(grid.dimension)];
  return (w) =>
    grid.numbered.interpolate(values, grid.number(grid.confine(w, inside), place)) +
    Math.max(0, quadraticForm(P, w) - quadraticForm(P, inside));
}
