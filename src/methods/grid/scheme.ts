/**
 * The semi-Lagrangian scheme V_i = min_u { Δt ℓ(x_i, u) + exp(-λΔt) I[V](x_i + Δt f(x_i, u)) } on one grid:
 * equation (2.6) of Alla, Falcone and Kalise (2015), and their Algorithm 2 for minimum time.
 */
import type { Model, Vector } from '../../model/model';
import { isBounded } from '../../numerics/axis';
import type { Grid } from '../../numerics/grid';
import { quadraticApproximation } from '../riccati/quadratic';
import { SolverFailure } from '../solution';
import { type Anchors, anchorsOf, type Quadratic } from './anchors';
import { type Bracket, compileBracket } from './bracket';
import { branchingBracket } from './branching';
import { effortOf } from './cost';
import { type Encoding, encodingOf } from './encoding';
import { timeStep } from './fit';
import { gameBracket } from './game';
import { gameQuadratic, type GameQuadratic } from './game-quadratic';
import { type GridOptions, perAxis } from './options';
import { controlSamples, probePoints, scalesOf } from './scales';
import { ControlSearch } from './search';
import { isExtended } from './uncertainty';
import { exteriorOf, gridWithMargin } from './window';

function saddleOf(model: Model): GameQuadratic | undefined {
  const saddle = model.disturbances && gameQuadratic(model);
  if (saddle !== 'unbounded') return saddle;
  const isLimited = model.horizon.discount > 0 && model.disturbances!.axes.some(isBounded);
  if (
    isLimited ||
    model.boundary.kind === 'value' ||
    (model.horizon.discount > 0 && (model.traits.dynamicsDegree > 1 || model.traits.costDegree > 2))
  )
    return undefined;
  throw new SolverFailure(
    'Near the equilibrium the opponent gains without limit: the Riccati equation of the game has no solution. ' +
      'Raise the price of the disturbance, or bound it and add a discount.',
  );
}

export class Scheme {
  readonly model: Model;
  readonly options: GridOptions;
  /** Across the box; `grid` may reach further. */
  readonly nodes: number[];
  readonly grid: Grid;
  readonly step: number;
  readonly quadratic?: Quadratic;
  /** In a game it takes the place of `quadratic`. */
  readonly saddle?: GameQuadratic;
  readonly encoding: Encoding;
  readonly anchors: Anchors;
  readonly bracket: Bracket;
  readonly search: ControlSearch;
  /** The work of one bracket, in plain brackets. */
  readonly effort: number;

  /** Without `finer` this is the grid that the options ask for; with it, one with twice its Δx and Δt. */
  constructor(model: Model, options: GridOptions, finer?: Scheme) {
    this.model = model;
    this.options = options;
    this.nodes =
      finer?.nodes.map((n) => Math.max(3, Math.ceil(n / 2))) ?? perAxis(options.nodes, model.stateCount);
    this.step = timeStep(model, finer ? { nodes: this.nodes, step: 2 * finer.step } : options);
    this.grid = gridWithMargin(model, this.nodes, options.margin);

    const { kind, discount } = model.horizon;
    const needsQuadratic = kind === 'infinite' && (discount === 0 || model.boundary.kind === 'window');
    const extended = isExtended(model);
    const plain = extended
      ? { ...model, noise: undefined, disturbances: undefined, obstacle: undefined }
      : model;
    const quadratic = finer ? finer.quadratic : needsQuadratic ? quadraticApproximation(plain) : undefined;
    this.quadratic = quadratic;
    this.saddle = finer ? finer.saddle : needsQuadratic ? saddleOf(model) : undefined;
    const guide = this.saddle ?? quadratic;
    const knownValue = guide ? Math.max(...probePoints(this.grid.axes).map(guide.value)) : 0;
    this.encoding = finer?.encoding ?? encodingOf(model, options, knownValue);
    this.anchors = anchorsOf(
      model,
      this.grid,
      extended ? undefined : quadratic,
      model.noise || model.obstacle ? undefined : this.saddle,
    );

    const { controlBox } = scalesOf(model);
    const counts = perAxis(options.controls, model.controlCount);
    const samples = controlSamples(model, controlBox, counts);
    const spec = {
      model,
      grid: this.grid,
      step: this.step,
      kruzhkovScale: this.encoding.kruzhkovScale,
      exterior: exteriorOf(model, this.grid, this.encoding, guide),
      samples,
      encoding: this.encoding,
      given: this.anchors.values,
    };
    if (model.disturbances) this.bracket = gameBracket(spec);
    else this.bracket = extended ? branchingBracket(spec, new Float64Array(0)) : compileBracket(spec);
    this.effort = effortOf(model);
    const { minimisation } = options;
    this.search = new ControlSearch({
      bracket: this.bracket,
      space: model.controls,
      controlBox,
      counts,
      samples,
      minimisation,
    });
  }

  get label(): string {
    return `${this.nodes.join(' × ')} nodes`;
  }

  coarser(): Scheme {
    return new Scheme(this.model, this.options, this);
  }

  isAnchored(node: number): boolean {
    return !Number.isNaN(this.anchors.values[node]);
  }

  /** Stored values for all nodes: the anchors, and the guess elsewhere. */
  fill(guess: (x: Vector, node: number) => number): Float64Array {
    const { encoding, anchors } = this;
    return this.grid.tabulate((x, node) =>
      this.isAnchored(node) ? this.stored(anchors.values[node]) : Math.min(guess(x, node), encoding.ceiling),
    );
  }

  /** How a node holds a value that is given. */
  stored(value: number): number {
    return value === Infinity ? this.encoding.ceiling : this.encoding.encode(value);
  }

  /** V = 0, as in the paper. Outside paper mode, Kruzhkov's transform starts from "unreachable". */
  coldStart(): Float64Array {
    const { encoding, options } = this;
    const stored = encoding.kruzhkovScale && !options.paperMode ? encoding.ceiling : encoding.encode(0);
    return this.fill(() => stored);
  }

  /** The Bellman update at x: writes the best control and returns the new stored value. */
  update(values: ArrayLike<number>, x: Vector, t: number, u: Vector): number {
    this.bracket.moveTo(x, t);
    const best = Math.min(this.search.minimise(values, u), this.encoding.ceiling);
    if (Number.isFinite(best)) return best;
    const where = this.model.states
      .map(({ name }, k) => `${name} = ${Number(x[k].toPrecision(4))}`)
      .join(', ');
    throw new SolverFailure(
      `No control gives a finite cost at ${where}. Check the dynamics and the running cost there, ` +
        'and give the controls bounds.',
    );
  }
}
