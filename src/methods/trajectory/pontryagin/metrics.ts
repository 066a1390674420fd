/** Numbers by which to check a path against the minimum principle, in the user's sign. */
import { type Axis, isBounded, linspace } from '../../../numerics/axis';
import { admit } from '../../../model/controls';
import { maxNorm } from '../../../numerics/dense';
import type { Plant } from '../plant';
import { hamiltonianAt, hasSwitching, switchingAt } from './hamiltonian';
import { endOf } from './mesh';
import type { Found } from './search';

type Metrics = Record<string, number>;

const MOST_NAMED = 12;
const MOST_SWITCH_TIMES = 4;
const SAMPLES = 1001;
/** A switching function within this share of its peak counts as 0, and a control this near a bound as on it. */
const NEGLIGIBLE = 0.01;

function hamiltonianMetrics(plant: Plant, found: Found): Metrics {
  const rows = Array.from(found.curve.times, (t) => hamiltonianAt(plant, found, t));
  const values = rows.map(([whole]) => plant.model.sign * whole).toSorted((a, b) => a - b);

  return {
    hamiltonian: values[values.length >> 1],
    hamiltonianSpread: values.at(-1)! - values[0],
  };
}

/** For one control, from its values and its switching function at even times. */
function switchMetrics(
  { name, min, max }: Axis,
  times: Float64Array,
  controls: number[],
  slopes: number[],
): Metrics {
  const zero = NEGLIGIBLE * Math.max(...slopes.map(Math.abs));
  const switches: number[] = [];
  let [side, crossing, inside, wrong] = [0, 0, 0, 0];
  slopes.forEach((slope, k) => {
    const onBound = (bound: number): boolean => Math.abs(controls[k] - bound) <= NEGLIGIBLE * (max - min);
    if (!onBound(min) && !onBound(max)) inside++;
    if (k > 0 && slope > 0 !== slopes[k - 1] > 0) {
      crossing = times[k] - ((times[k] - times[k - 1]) * slope) / (slope - slopes[k - 1]);
    }
    if (Math.abs(slope) <= zero) return;
    if (!onBound(slope > 0 ? min : max)) wrong++;
    if (side * slope < 0) switches.push(crossing);
    side = slope;
  });
  return {
    [`switches.${name}`]: switches.length,
    ...Object.fromEntries(
      switches.slice(0, MOST_SWITCH_TIMES).map((t, k) => [`switchTime.${name}.${k + 1}`, t]),
    ),
    [`singularShare.${name}`]: inside / times.length,
    [`switchingMismatch.${name}`]: wrong / times.length,
  };
}

function switchingMetrics(plant: Plant, found: Found): Metrics {
  const { axes, set } = plant.model.controls;
  if (set || axes.length > MOST_NAMED || !hasSwitching(plant, found)) return {};
  const times = linspace(0, endOf(found.curve), SAMPLES);
  const controls = Array.from(times, found.curve.controlAt);
  const slopes = Array.from(times, (t) => switchingAt(plant, found, t));
  const each = axes.map((axis, j) =>
    isBounded(axis)
      ? switchMetrics(
          axis,
          times,
          controls.map((u) => u[j]),
          slopes.map((row) => row[j]),
        )
      : {},
  );
  return Object.assign({}, ...each);
}

export function metricsOf(plant: Plant, found: Found): Metrics {
  const { states, controls, sign, discrete, field, horizon, traits } = plant.model;
  const conserved = !discrete && !horizon.discount && !traits.dynamicsUseTime && !traits.costUsesTime;
  const { curve, intervals, costateAt } = found;
  const named = field || states.length > MOST_NAMED ? [] : states;
  const sizeAt = (t: number): number => {
    const u = curve.controlAt(t).slice();
    admit(controls, u);
    return maxNorm(u);
  };
  return {
    intervals,
    finalTime: endOf(curve),
    largestControl: Math.max(...Array.from(curve.times, sizeAt)),
    ...Object.fromEntries(named.map(({ name }, i) => [`costate.${name}`, sign * costateAt(0)[i]])),
    ...(conserved && hamiltonianMetrics(plant, found)),
    ...switchingMetrics(plant, found),
  };
}
