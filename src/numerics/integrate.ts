import { Integration, type Breakdown, type StepOptions } from './ode/integration';
import type { OdeSystem } from './ode/system';
import { bisect } from './scalar-search';

export interface IntegrateOptions extends StepOptions {
  /** Ascending times, from t0 to t1, at which to keep the solution. */
  times?: ArrayLike<number>;
  /** The integration ends where this first is 0 or less. It is looked at after each step. */
  stop?(t: number, y: Float64Array): number;
}

export interface Integrated {
  status: 'done' | 'stopped' | Breakdown;
  time: number;
  state: Float64Array;
  /** The solution at those of `times` that were reached. */
  outputs: Float64Array[];
  /** Rejected ones included. */
  steps: number;
}

/** Solves y' = f(t, y) forward from t0 to t1, by an explicit or a stiff scheme as the problem needs. */
export function integrate(
  system: OdeSystem,
  y0: Float64Array,
  t0: number,
  t1: number,
  options: IntegrateOptions = {},
): Integrated {
  const { times = [], stop } = options;
  const run = new Integration(system, y0, t0, options);
  const outputs: Float64Array[] = [];
  const stateAt = (t: number): Float64Array => {
    const y = new Float64Array(y0.length);
    run.interpolate(t, y);
    return y;
  };
  for (;;) {
    const stopped = stop !== undefined && stop(run.time, run.state) <= 0;
    const time = stopped ? bisect((t) => stop(t, stateAt(t)), run.previousTime, run.time) : run.time;
    while (outputs.length < times.length && times[outputs.length] <= time) {
      outputs.push(stateAt(times[outputs.length]));
    }
    const status = stopped ? 'stopped' : time >= t1 ? 'done' : run.step(t1);
    if (status) {
      return { status, time, state: stopped ? stateAt(time) : run.state, outputs, steps: run.attempts };
    }
  }
}
