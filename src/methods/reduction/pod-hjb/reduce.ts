/** Chooses the snapshots, the basis and the reduced box, and builds the reduced model on it. */
import { admit, restControl, sampleControls } from '../../../model/controls';
import { findEquilibrium } from '../../../model/equilibrium';
import type { Model, Vector } from '../../../model/model';
import { type Axis, isBounded, linspace } from '../../../numerics/axis';
import { dot } from '../../../numerics/dense';
import { Grid } from '../../../numerics/grid';
import { perAxis } from '../../grid/options';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { boxAround, controlRange } from '../box';
import { type Exploration, explore } from '../exploration';
import { galerkin } from '../galerkin';
import { type Path, relaxed } from '../pilot';
import { type Pod, pod } from '../pod';
import { precompute } from '../precompute';
import { response, stepByEuler } from '../responses';
import { distance, Subspace } from '../subspace';
import { type PodOptions, timeSpan } from './options';

const SNAPSHOTS_PER_PATH = 200;
/** The input directions' share of the snapshots' energy: enough to be seen where the pilot barely steers. */
const INPUT_ENERGY = 0.01;
/** The feedback is not the pilot, and strays a little along the modes that the pilot hardly used. */
const LEAST_WIDTH = { pilot: 0.1, constant: 1e-4 };

export interface Reduction {
  basis: Pod;
  subspace: Subspace;
  model: Model;
  grid: Grid;
  /** Finite, even where the controls are unbounded. */
  controlRange: Axis[];
  /** The control of the equilibrium, or else the one nearest to zero. */
  rest: Vector;
  /** The pilot's paths in reduced coordinates, if it ran. */
  pilotPaths: Path[];
  warnings: string[];
}

function* constantPaths(task: Task<PodOptions>, controls: Vector[]): Solver<Vector[]> {
  const { model, starts, options } = task;
  const end = timeSpan(task);
  const states: Vector[] = [];
  for (const start of starts) {
    for (const control of controls) {
      if (options.eulerStep) {
        const keep = (x: Vector, _t: number, u: Vector): void => {
          states.push(x.slice());
          u.set(control);
        };
        const last = yield* stepByEuler(model, start, options.eulerStep, end, keep, 'snapshots');
        if (!last)
          throw new SolverFailure(
            'Forward Euler blew up on a constant control. Try a shorter eulerStep, or none.',
          );
        states.push(last);
      } else {
        states.push(
          ...(yield* response(model, start, control, [...linspace(0, end, SNAPSHOTS_PER_PATH + 1)])),
        );
      }
    }
  }
  return states;
}

function constantControls({ model, options }: Task<PodOptions>, range: Axis[]): Vector[] {
  const { constantControls: given } = options;
  const m = model.controlCount;
  if (!given) return sampleControls({ ...model.controls, axes: range }, perAxis(3, m));
  return Array.from({ length: given.length / m }, (_, k) => {
    const u = Float64Array.from(given.slice(k * m, (k + 1) * m));
    admit(model.controls, u);
    return u;
  });
}

/** The pilot's states, weighted as the cost weighs their times, and a little of the input directions. */
function pilotSnapshots(
  { weights, horizon }: Model,
  centre: Vector,
  { paths, inputDirections }: Exploration,
): Vector[] {
  const snapshots = paths.flatMap(({ times, states }) =>
    states.map((state, k) => {
      const span = (times[k + 1] ?? times[k]) - (times[k - 1] ?? 0);
      const weight = Math.sqrt((span / 2) * Math.exp(-horizon.discount * times[k]));
      return state.map((value, i) => weight * (value - centre[i]));
    }),
  );
  const energy = snapshots.reduce(
    (total, snapshot) =>
      total +
      dot(
        weights,
        snapshot.map((value) => value ** 2),
      ),
    0,
  );
  const weight = Math.sqrt((INPUT_ENERGY * energy || 1) / inputDirections.length);
  return [...snapshots, ...inputDirections.map((direction) => direction.map((value) => weight * value))];
}

function basisWarnings(
  { model, starts, options }: Task<PodOptions>,
  basis: Pod,
  subspace: Subspace,
): string[] {
  const warnings: string[] = [];
  if (subspace.dimension < options.modes) {
    warnings.push(
      `The snapshots have rank ${subspace.dimension}, so that many modes are used and not ${options.modes}. Other snapshots may have more.`,
    );
  }
  const missesStart = starts.some(
    (start) => subspace.distanceTo(start) > 0.3 * distance(model.weights, subspace.centre, start),
  );
  if (basis.energyLost > 0.02) {
    warnings.push(
      `The modes miss ${(100 * basis.energyLost).toFixed(0)}% of the snapshots' energy, so the reduced model is rough. Try more modes, or fewer starts.`,
    );
  } else if (missesStart) {
    warnings.push('The modes miss much of a start, so V there is rough. Try more modes.');
  }
  return warnings;
}

export function* reduce(task: Task<PodOptions>): Solver<Reduction> {
  const { model, starts, options } = task;
  const { traits, weights, horizon } = model;
  if (starts.length === 0)
    throw new SolverFailure('The snapshots are taken along paths from the starts. Add a start.');
  yield { iteration: 0, stage: 'snapshots' };
  const equilibrium = traits.dynamicsUseTime || traits.costUsesTime ? undefined : findEquilibrium(model);
  const rest = equilibrium?.control ?? restControl(model.controls);
  // The thesis does not centre its snapshots. An infinite horizon needs the equilibrium in the subspace.
  const isCentred =
    equilibrium !== undefined && (options.snapshots === 'pilot' || horizon.kind === 'infinite');
  const centre = isCentred ? equilibrium.state : new Float64Array(model.stateCount);

  const needsPilot =
    options.snapshots === 'pilot' ||
    options.box === 'pilot' ||
    !relaxed(model.controls).axes.every(isBounded);
  const exploration: Exploration = needsPilot
    ? yield* explore(model, starts, { state: centre, control: rest }, isCentred, timeSpan(task))
    : { paths: [], pilotFailed: false, inputDirections: [] };
  const range = controlRange(model.controls, [rest, ...exploration.paths.flatMap((path) => path.controls)]);
  const needsConstant = options.snapshots === 'constant' || options.box === 'constant';
  const constant = needsConstant ? yield* constantPaths(task, constantControls(task, range)) : [];

  const visited = options.snapshots === 'free' ? yield* constantPaths(task, [rest]) : constant;
  const snapshots =
    options.snapshots === 'pilot'
      ? pilotSnapshots(model, centre, exploration)
      : visited.map((state) => state.map((value, i) => value - centre[i]));
  const basis = pod(snapshots, weights, options.modes);
  if (basis.modes.length === 0) {
    throw new SolverFailure(
      'The state never moves in the snapshots, so they give no mode. Try another start or other snapshots.',
    );
  }
  const subspace = new Subspace(centre, basis.modes, weights);
  const projected = galerkin(model, subspace);

  const anchor = equilibrium && subspace.project(equilibrium.state);
  const pilotPaths = exploration.paths.map((path) => ({
    ...path,
    states: path.states.map((x) => subspace.project(x)),
  }));
  const points =
    options.box === 'pilot'
      ? pilotPaths.flatMap((path) => path.states)
      : constant.map((x) => subspace.project(x));
  if (anchor && horizon.kind === 'infinite') points.push(anchor);
  const nodes = perAxis(options.nodes, options.modes).slice(0, subspace.dimension);
  const shape = { margin: options.margin, leastWidth: LEAST_WIDTH[options.box], nodes, anchor };
  const grid = new Grid(boxAround(points, projected.states, shape), nodes);

  const warnings = basisWarnings(task, basis, subspace);
  if (exploration.pilotFailed) {
    warnings.push(
      'No pilot control kept the state from blowing up, so the modes and the box follow the free path. Try a smaller start or stronger controls.',
    );
  }
  const reduced = precompute(projected, grid, range);
  if (isCentred) reduced.equilibrium = { state: new Float64Array(subspace.dimension), control: rest };
  return { basis, subspace, model: reduced, grid, controlRange: range, rest, pilotPaths, warnings };
}
