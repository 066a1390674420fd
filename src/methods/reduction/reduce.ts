/** Chooses the snapshots, the basis and the reduced box, and builds the reduced model on it. */
import { admit, restControl, sampleControls } from '../../model/controls';
import { findEquilibrium } from '../../model/equilibrium';
import type { Model, Vector } from '../../model/model';
import { type Axis, isBounded, linspace } from '../../numerics/axis';
import { Grid } from '../../numerics/grid';
import { perAxis } from '../grid/options';
import type { Solver } from '../method';
import { SolverFailure } from '../solution';
import { boxAround, controlRange } from './box';
import { deimModel } from './deim/model';
import { trainingOn } from './deim/training';
import { explore, until } from './exploration';
import { galerkin } from './galerkin';
import { type Path, relaxed } from './pilot';
import { pilotBasis } from './pilot-basis';
import { pod } from './pod';
import { precompute } from './precompute';
import { type ReductionTask, timeSpan } from './recipe';
import { response, stepByEuler } from './responses';
import { distance, Subspace } from './subspace';
import { balancedBasis, type Basis, riccatiBasis } from './system-basis';

const SNAPSHOTS_PER_PATH = 200;
/** The feedback is not the pilot, and strays a little along the modes that the pilot hardly used. */
const LEAST_WIDTH = { pilot: 0.3, constant: 1e-4 };

export interface Reduction {
  basis: Basis;
  subspace: Subspace;
  model: Model;
  grid: Grid;
  /** Finite, even where the controls are unbounded. */
  controlRange: Axis[];
  /** The control of the equilibrium, or else the one nearest to zero. */
  rest: Vector;
  /** The pilot's paths in reduced coordinates, if it ran. */
  pilotPaths: Path[];
  /** How far from the subspace those paths went. */
  foreseenDistance: number;
  warnings: string[];
  /** The same basis in a box that holds these coordinates too. */
  holding(points: Vector[]): Reduction;
}

function* constantPaths(task: ReductionTask, controls: Vector[]): Solver<Vector[]> {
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

function constantControls({ model, options }: ReductionTask, range: Axis[]): Vector[] {
  const { constantControls: given } = options;
  const m = model.controlCount;
  if (!given) return sampleControls({ ...model.controls, axes: range }, perAxis(3, m));
  return Array.from({ length: given.length / m }, (_, k) => {
    const u = Float64Array.from(given.slice(k * m, (k + 1) * m));
    admit(model.controls, u);
    return u;
  });
}

function basisWarnings(
  { model, starts, options }: ReductionTask,
  basis: Basis,
  subspace: Subspace,
): string[] {
  const warnings: string[] = [];
  if (subspace.dimension < options.modes) {
    warnings.push(
      options.basis === 'pod'
        ? `The snapshots have rank ${subspace.dimension}, so that many modes are used and not ${options.modes}. Other snapshots may have more.`
        : `The basis has rank ${subspace.dimension}, so that many modes are used and not ${options.modes}.`,
    );
  }
  const missesStart = starts.some(
    (start) => subspace.distanceTo(start) > 0.3 * distance(model.weights, subspace.centre, start),
  );
  if (options.basis === 'pod' && basis.energyLost > 0.02) {
    warnings.push(
      `The modes miss ${(100 * basis.energyLost).toFixed(0)}% of the snapshots' energy, so the reduced model is rough. Try more modes, or fewer starts.`,
    );
  } else if (missesStart) {
    warnings.push('The modes miss much of a start, so V there is rough. Try more modes.');
  }
  return warnings;
}

export function* reduce(task: ReductionTask): Solver<Reduction> {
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

  const point = { state: centre, control: rest };
  const systemBasis = { pod: undefined, balanced: balancedBasis, riccati: riccatiBasis }[options.basis];
  const given = systemBasis && (yield* systemBasis(model, point, options.modes));

  const needsPilot =
    options.snapshots === 'pilot' ||
    options.box === 'pilot' ||
    !relaxed(model.controls).axes.every(isBounded);
  const exploration = needsPilot
    ? yield* explore(model, starts, point, isCentred, timeSpan(task))
    : undefined;
  const piloted =
    exploration && !given && options.snapshots === 'pilot'
      ? yield* pilotBasis(exploration, options.modes)
      : undefined;
  const paths = exploration
    ? [...exploration.paths, ...(piloted?.paths ?? [])].map((path) => {
        const followed = until(path, exploration.end);
        return { ...followed, states: followed.states.map((w) => exploration.subspace.lift(w)) };
      })
    : [];
  const range = controlRange(model.controls, [rest, ...paths.flatMap((path) => path.controls)]);
  const needsConstant = options.snapshots === 'constant' || options.box === 'constant';
  const constant = needsConstant ? yield* constantPaths(task, constantControls(task, range)) : [];
  const visited = !given && options.snapshots === 'free' ? yield* constantPaths(task, [rest]) : constant;
  const centred = (state: Vector): Vector => state.map((value, i) => value - centre[i]);
  const basis: Basis = given ?? piloted?.basis ?? pod(visited.map(centred), weights, options.modes);
  const subspace = new Subspace(centre, basis.modes, weights, basis.duals);
  const projected = galerkin(model, subspace);

  const anchor = equilibrium && subspace.project(equilibrium.state);
  const pilotPaths = paths.map((path) => ({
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

  const warnings = basisWarnings(task, basis, subspace);
  if (exploration?.paths.some((path) => path.cost === Infinity)) {
    warnings.push(
      'No pilot control kept the state from blowing up, so the modes and the box follow the free path. Try a smaller start or stronger controls.',
    );
  }
  const foreseenDistance = paths
    .flatMap((path) => path.states)
    .reduce((most, x) => Math.max(most, subspace.distanceTo(x)), 0);
  const around = (held: Vector[]): Reduction => {
    const grid = new Grid(boxAround(held, projected.states, shape), nodes);
    const onGrid = !options.offGrid;
    const territory = {
      visited: held,
      box: onGrid ? grid.axes : undefined,
      controls: range,
      rest,
      end: timeSpan(task),
    };
    const deim = model.nodal && deimModel(model, subspace, trainingOn(subspace, territory));
    const reduced = precompute(projected, grid, range, deim && { model: deim.model, onGrid });
    if (isCentred) reduced.equilibrium = { state: new Float64Array(subspace.dimension), control: rest };
    return {
      basis,
      subspace,
      model: reduced,
      grid,
      controlRange: range,
      rest,
      pilotPaths,
      foreseenDistance,
      warnings,
      holding: (more) => around([...held, ...more]),
    };
  };
  return around(points);
}
