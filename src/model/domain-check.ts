/** Refuses a formula that has no finite value at a start or at a sample of the box. */
import { type Axis, confine, isBounded } from '../numerics/axis';
import { type FieldPath, InputError } from '../scenario/input-error';
import { admit, restControl } from './controls';
import type { ControlSpace, Model, Vector } from './model';

const SAMPLES = 400;
/** Round positions come first, since they make the clearest message and are where poles usually lie. */
const SHARES = [0.5, 0, 1, 0.25, 0.75];

export function describePoint(axes: { name: string }[], values: ArrayLike<number>): string {
  const shown = axes.slice(0, 8).map(({ name }, i) => `${name} = ${Number(values[i].toPrecision(4))}`);
  return shown.join(', ') + (axes.length > shown.length ? ', …' : '');
}

export function notFinite(path: FieldPath, value: number, where: string, advice: string): InputError {
  const fault = Number.isNaN(value) ? 'has no real value' : 'is infinite';
  return InputError.at(path, `This formula ${fault} ${where}. ${advice}`);
}

/** Repeatable points of a box: its centre, zero, then mixtures of round and scattered positions. */
function samplePoint(axes: Axis[], index: number, fallback: Vector): Vector {
  return Float64Array.from(axes, (axis, i) => {
    if (!isBounded(axis)) return fallback[i];
    if (index === 1) return confine(axis, 0);
    const scattered = (index * index * Math.sqrt(i + 2 + Math.PI)) % 1;
    const round = SHARES[index ? Math.floor(scattered * SHARES.length) : 0];
    const share = index < SAMPLES / 2 ? round : scattered;
    return axis.min * (1 - share) + axis.max * share;
  });
}

function sampleControl(space: ControlSpace, index: number): Vector {
  const rest = restControl(space);
  const guess = rest.map((value) => value + [0, 1, -1][index % 3]);
  const u = samplePoint(space.axes, (index * 7) % SAMPLES, guess);
  admit(space, u);
  return u;
}

export function checkDomain(model: Model, starts: Vector[]): void {
  const { states, controls, horizon, boundary, noise, traits } = model;
  const rate = new Float64Array(model.stateCount);
  const sigma = new Float64Array(model.stateCount * (noise?.count ?? 0));
  const timed = traits.dynamicsUseTime || traits.costUsesTime;

  const check = (x: Vector, u: Vector, t: number, place: string, advice: string): void => {
    const demand = (value: number, withControl: boolean, ...path: FieldPath): void => {
      if (Number.isFinite(value)) return;
      const point = [describePoint(states, x)];
      if (withControl && u.length) point.push(describePoint(controls.axes, u));
      if (timed) point.push(describePoint([{ name: 't' }], [t]));
      throw notFinite(['problem', ...path], value * model.sign, `at ${point.join(', ')}, ${place}`, advice);
    };
    model.dynamics(x, u, t, rate);
    rate.forEach((value, i) => demand(value, true, 'dynamics', i));
    const cost = model.runningCost(x, u, t);
    // An infinite price on a bound, as of -log(u) at u = 0, only rules that control out.
    const onBound = controls.axes.some((axis, j) => u[j] === axis.min || u[j] === axis.max);
    if (!(cost === Infinity && onBound)) demand(cost, true, 'runningCost');
    if (noise) {
      noise.matrix(x, u, t, sigma);
      sigma.forEach((value, k) => demand(value, true, 'noise', Math.floor(k / noise.count), k % noise.count));
    }
    const margin = model.targetMargin?.(x) ?? 0;
    demand(margin, false, 'horizon', 'target');
    const clearance = model.obstacle?.margin(x) ?? 0;
    demand(clearance, false, 'obstacle');
    if (clearance <= 0) demand(model.obstacle?.cost?.(x) ?? 0, false, 'obstacleCost');
    const end = horizon.kind === 'finite' ? horizon.time : t;
    if (margin <= 0) demand(model.terminalCost(x, end), false, 'horizon', 'terminalCost');
    const onFace = states.some((axis, i) => !axis.periodic && (x[i] === axis.min || x[i] === axis.max));
    if (boundary.kind === 'value' && onFace) demand(boundary.cost(x, t), false, 'boundary', 'value');
  };

  const somewhere = starts[0] ?? new Float64Array(model.stateCount);
  const samples = states.some(isBounded) && model.formulas ? SAMPLES : 0;
  for (let index = 0; index < samples; index++) {
    const t = horizon.kind === 'finite' && index % 2 ? horizon.time / 2 : 0;
    const x = samplePoint(states, index, somewhere);
    check(x, sampleControl(controls, index), t, 'inside the box', 'Narrow the bounds or change the formula.');
  }
  starts.forEach((start, k) => {
    check(
      start,
      sampleControl(controls, 0),
      0,
      `which is start ${k + 1}`,
      'Move the start or change the formula.',
    );
  });
}
