/** A reference that is itself a solution of the equation, computed as far ahead as it is asked for. */
import { clamp } from '../../numerics/axis';
import { InputError } from '../../scenario/input-error';
import { flow } from '../flow';
import type { Model, Vector } from '../model';

/** Samples per stretch of time. They crowd at the start, where rough data decay fastest. */
const SAMPLES = 400;

/** The state at any time from 0 on, by cubic interpolation between samples. The array is reused. */
export function referenceStates(
  model: Model,
  start: Vector,
  control: (t: number, u: Vector) => void,
): (t: number) => Vector {
  const times = [0];
  const states = [start];
  const state = new Float64Array(start.length);
  const end = model.horizon.time;

  /** The first stretch covers a finite horizon; otherwise each one doubles the time covered. */
  const extend = (): void => {
    const from = times[times.length - 1];
    const length = Number.isFinite(end) ? end : Math.max(1, from);
    const stretch = Array.from(
      { length: SAMPLES + 1 },
      (_, k) => from + length * (k / SAMPLES) ** (from ? 1 : 2),
    );
    const path = flow(model, start, (_x, t, u) => control(t, u), stretch);
    if (path.length < stretch.length || !path[SAMPLES].every(Number.isFinite)) {
      const message = `The reference blows up before t = ${stretch[SAMPLES]}. Change its control or its start.`;
      throw InputError.at(['problem', 'reference'], message);
    }
    times.push(...stretch.slice(1));
    states.push(...path.slice(1));
  };

  return (time) => {
    const t = clamp(time, 0, end);
    while (times.length === 1 || times[times.length - 1] < t) extend();
    let below = 0;
    for (let above = times.length - 1; above - below > 1;) {
      const middle = (below + above) >> 1;
      if (times[middle] <= t) below = middle;
      else above = middle;
    }
    const first = clamp(below - 1, 0, times.length - 4);
    state.fill(0);
    for (let k = first; k < first + 4; k++) {
      let weight = 1;
      for (let j = first; j < first + 4; j++) if (j !== k) weight *= (t - times[j]) / (times[k] - times[j]);
      for (let i = 0; i < state.length; i++) state[i] += weight * states[k][i];
    }
    return state;
  };
}
