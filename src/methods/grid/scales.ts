/** The sizes of things in a problem, found by probing it. Default options are fitted to them. */
import { admit, restControl, sampleControls } from '../../model/controls';
import type { ControlSpace, Model, Vector } from '../../model/model';
import { type Axis, displacement, isBounded } from '../../numerics/axis';

export interface Scales {
  /** The controls' ranges, with a missing bound replaced by one where the control becomes dear. */
  controlBox: Axis[];
  /** The same for the disturbances. */
  disturbanceBox: Axis[];
  /** Per axis, the typical variance that noise adds per unit of time, in box widths squared. */
  diffusion: number[];
  /** Per probe, the greatest speed along each axis, in box widths per unit of time. */
  speeds: number[][];
  /** The time to cross half the box along its slowest axis. */
  crossingTime: number;
  /** The greatest rate at which neighbouring paths part or meet. */
  stiffness: number;
  typicalCost: number;
  /** Extremes of the running cost over the box and the control samples. */
  lowestCost: number;
  highestCost: number;
  /** The largest terminal or exit cost, in size. */
  finalCost: number;
}

const PROBES = 200;
const IRRATIONAL_STEPS = [2, 3, 5, 7].map(Math.sqrt);

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

const finite = (values: number[]): number[] => values.filter(Number.isFinite);
const largest = (values: number[]): number => finite(values).reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/** Evenly spread points that avoid the symmetry lines of the box. */
export function probePoints(axes: readonly Axis[]): Vector[] {
  return Array.from({ length: PROBES }, (_, i) =>
    Float64Array.from(axes, ({ min, max }, k) => min + (max - min) * (((i + 1) * IRRATIONAL_STEPS[k]) % 1)),
  );
}

/** The change of state per unit of time, in continuous or discrete time. */
export function velocity(model: Model, x: Vector, u: Vector, t: number, out: Vector): Vector {
  model.dynamics(x, u, t, out);
  if (model.discrete)
    for (let k = 0; k < out.length; k++) out[k] = displacement(model.states[k], x[k], out[k]);
  return out;
}

/** `price` is what the player who chooses from `space` pays. */
function fitControlBox(
  space: ControlSpace,
  price: (x: Vector, u: Vector) => number,
  points: Vector[],
  budget: number,
): Axis[] {
  const rest = restControl(space);
  const few = points.slice(0, 9);
  return space.axes.map((axis, j) => {
    if (isBounded(axis)) return axis;
    const extraCost = (size: number): number => {
      const u = rest.slice();
      u[j] += axis.max === Infinity ? size : -size;
      return median(few.map((x) => price(x, u) - price(x, rest)));
    };
    const sizes = Array.from({ length: 81 }, (_, i) => 2 ** (i / 2 - 20));
    const reach = (budget > 0 && sizes.find((size) => extraCost(size) >= budget)) || 1;
    return { ...axis, min: Math.max(axis.min, rest[j] - reach), max: Math.min(axis.max, rest[j] + reach) };
  });
}

export function controlSamples(model: Model, controlBox: Axis[], counts: number[]): Vector[] {
  const { set } = model.controls;
  // A ball needs no made-up bounds.
  const samples = sampleControls({ axes: set ? model.controls.axes : controlBox, set }, counts);
  for (const u of samples) admit(model.controls, u);
  return samples;
}

function stiffnessAt(model: Model, x: Vector, u: Vector): number {
  const here = velocity(model, x, u, 0, new Float64Array(x.length));
  const slopes = model.states.map(({ min, max }, k) => {
    const moved = x.slice();
    const nudge = 1e-6 * (max - min);
    moved[k] += nudge;
    return velocity(model, moved, u, 0, new Float64Array(x.length)).map((f, i) => (f - here[i]) / nudge);
  });
  // Unlike a norm of the Jacobian, these products do not depend on the states' units.
  return largest(
    slopes.flatMap((column, k) => Array.from(column, (f, i) => Math.sqrt(Math.abs(f * slopes[i][k])))),
  );
}

/** The game with its disturbance held at w. */
function heldAt(model: Model, w: Vector): Model {
  const game = model.disturbances!;
  return {
    ...model,
    dynamics: (x, u, t, out) => game.dynamics(x, u, w, t, out),
    runningCost: (x, u, t) => game.runningCost(x, u, w, t),
  };
}

function diffusionAt({ noise, states }: Model, x: Vector, controls: Vector[], t: number, k: number): number {
  if (!noise) return 0;
  const sigma = new Float64Array(states.length * noise.count);
  const sizes = controls.map((u) => {
    noise.matrix(x, u, t, sigma);
    return Math.hypot(...sigma.subarray(k * noise.count, (k + 1) * noise.count));
  });
  return (largest(sizes) / (states[k].max - states[k].min)) ** 2;
}

function measure(model: Model): Scales {
  const { horizon, boundary } = model;
  const points = probePoints(model.states);
  const timeOf = (probe: number): number => (horizon.kind === 'finite' ? (horizon.time * probe) / PROBES : 0);
  const rest = restControl(model.controls);
  const restCosts = points.map((x, i) => model.runningCost(x, rest, timeOf(i)));
  const finalCost = largest([
    ...points.map((x) => model.terminalCost(x, timeOf(PROBES))),
    ...(boundary.kind === 'value' ? points.map((x) => boundary.cost(x, 0)) : []),
    ...points.map((x) => model.obstacle?.cost?.(x) ?? 0),
  ]);
  const budget = largest(restCosts) + finalCost / (horizon.kind === 'finite' ? horizon.time : 1);
  const controlBox = fitControlBox(model.controls, (x, u) => model.runningCost(x, u, 0), points, budget);
  const game = model.disturbances;
  const disturbanceBox = game
    ? fitControlBox(game, (x, w) => -game.runningCost(x, rest, w, 0), points, budget)
    : [];
  const plants = game
    ? sampleControls(
        { axes: disturbanceBox },
        disturbanceBox.map(() => 3),
      ).map((w) => heldAt(model, w))
    : [model];

  const perControl = model.controlCount > 2 ? 3 : 5;
  const controls = controlSamples(
    model,
    controlBox,
    controlBox.map(({ periodic }) => (periodic ? 8 : perControl)),
  );
  const f = new Float64Array(model.stateCount);
  const speeds = points.map((x, i) => {
    const velocities = plants.flatMap((plant) =>
      controls.map((u) => velocity(plant, x, u, timeOf(i), f).slice()),
    );
    return model.states.map(({ min, max }, k) => largest(velocities.map((v) => v[k])) / (max - min));
  });
  const diffusion = model.states.map((_, k) =>
    median(points.map((x, i) => diffusionAt(model, x, controls, timeOf(i), k))),
  );
  const axisSpeeds = diffusion
    .map((spread, k) => Math.max(2 * spread, median(speeds.map((row) => row[k]))))
    .filter((s) => s > 0);
  const costs = finite(
    plants.flatMap((plant) =>
      points.flatMap((x, i) => controls.map((u) => plant.runningCost(x, u, timeOf(i)))),
    ),
  );
  return {
    controlBox,
    disturbanceBox,
    diffusion,
    speeds,
    crossingTime: axisSpeeds.length ? 0.5 / Math.min(...axisSpeeds) : 1,
    stiffness: largest(points.map((x) => stiffnessAt(model, x, rest))),
    typicalCost: median(finite(restCosts).map(Math.abs)) || median(costs.map(Math.abs)),
    lowestCost: [...costs, ...finite(restCosts)].reduce((a, b) => Math.min(a, b), Infinity),
    highestCost: costs.reduce((a, b) => Math.max(a, b), -Infinity),
    finalCost,
  };
}

const measured = new WeakMap<Model, Scales>();

export function scalesOf(model: Model): Scales {
  const scales = measured.get(model) ?? measure(model);
  measured.set(model, scales);
  return scales;
}

/** Minimum-time problems and their kin are solved for 1 - exp(-V), which stays finite where V does not. */
export function usesKruzhkov(model: Model): boolean {
  const { horizon } = model;
  // The mean of exp(-V) is not exp of the mean.
  if (horizon.kind !== 'target' || horizon.discount > 0 || model.noise) return false;
  const { lowestCost, typicalCost } = scalesOf(model);
  return lowestCost >= 0 && typicalCost > 0;
}
