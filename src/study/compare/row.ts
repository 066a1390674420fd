/** One run as a row of the comparison. A row needs no other run, so each can be made in a worker of its own. */
import type { Solution } from '../../methods/solution';
import type { Model } from '../../model/model';
import { InputError, messageOf } from '../../scenario/input-error';
import { isUnopposed } from '../flight';
import { attainment } from '../goal';
import type { Flight } from '../results';
import type { Run } from '../run';
import { Study } from '../study';
import { type AsyncWork, every, solveInSlices, type Work } from '../work';
import type { Candidate } from './candidates';
import { type Payment, paymentOf } from './gaps';
import { type Guide, guideSolution } from './guide';

export interface RowStart extends Payment {
  value: number | null;
  /** Whether it came to the equilibrium or the target; `null` if there is none, or it is still on its way. */
  stabilised: boolean | null;
  /** Its `path` is in the run's own chart; to overlay runs, draw `states` or `profiles`. */
  flight: Flight;
}

export interface Row {
  run: number;
  method: string;
  title: string;
  openLoop: boolean;
  status: 'converged' | 'not-converged' | 'failed';
  error?: string;
  seconds: number;
  /** The mean time for one evaluation of the feedback along the first path; `null` without a feedback. */
  controlSeconds: number | null;
  /** The solver's. Those of a path are in its flight. */
  warnings: string[];
  /** Empty if the run failed. */
  starts: RowStart[];
}

type Named = Pick<Row, 'run' | 'method' | 'title' | 'openLoop'>;

const TIMING_MS = 25;
const TIMED_STATES = 64;

export function failedRow({ run, method, title, openLoop }: Named, error: string, seconds: number = 0): Row {
  return {
    run,
    method,
    title,
    openLoop,
    status: 'failed',
    error,
    seconds,
    controlSeconds: null,
    warnings: [],
    starts: [],
  };
}

/** Times whole batches, because a browser's clock is coarse. */
function timeControl(model: Model, { control }: Solution, { times, states }: Flight): number | null {
  if (!control) return null;
  const n = model.stateCount;
  const count = Math.min(TIMED_STATES, times.length);
  const rows = Array.from({ length: count }, (_, k) => Math.floor((k * times.length) / count));
  const points = rows.map((row) => states.subarray(row * n, (row + 1) * n));
  const u = new Float64Array(model.controlCount);
  const began = performance.now();
  let calls = 0;
  while (performance.now() - began < TIMING_MS) {
    for (const end = 2 * calls + 1; calls < end; calls++)
      control(points[calls % count], times[rows[calls % count]], u);
  }
  return (performance.now() - began) / 1000 / calls;
}

const STABILISED = { reached: true, done: null, undecided: null, missed: false, broke: false } as const;

/** Flies a finished run from every start. `index` is its place in the comparison. */
export function* measureRun(run: Run, index: number): Work<Row> {
  const { id: method, title, openLoop = false } = run.plan.method;
  const named = { run: index, method, title, openLoop };
  const { error, seconds, warnings } = run.state();
  const { solution, setting } = run;
  if (!solution) return failedRow(named, error ?? 'The run has not finished.', seconds);

  const { model } = setting;
  const starts: RowStart[] = [];
  for (const start of setting.starts.keys()) {
    const work = run.flying(start);
    let next = work.next();
    const isDue = every();
    for (; !next.done; next = work.next())
      if (isDue()) yield { fraction: start / setting.starts.length, stage: 'flying' };
    const flight = next.value!;
    const stabilised = STABILISED[attainment(model, flight)];
    starts.push({
      ...paymentOf(model, flight),
      ...(isUnopposed(model, solution) && { unopposed: true }),
      value: flight.value,
      stabilised,
      flight,
    });
    yield { fraction: starts.length / setting.starts.length, stage: 'flying' };
  }
  const controlSeconds =
    openLoop || starts.length === 0
      ? null
      : timeControl(model, solution.forStart?.(setting.starts[0]) ?? solution, starts[0].flight);
  const status = solution.converged ? 'converged' : 'not-converged';
  return { ...named, status, seconds, controlSeconds, warnings, starts };
}

/** Solves and measures one candidate, and never throws. The `run` it returns stays with the host, for maps. */
export async function* runCandidate(candidate: Candidate, guide?: Guide): AsyncWork<{ row: Row; run?: Run }> {
  if (candidate.error !== undefined) return { row: failedRow(candidate, candidate.error) };
  try {
    const [run] = new Study(candidate.scenario).runs;
    const guides = guide && candidate.openLoop ? [guideSolution(run.setting, guide)] : undefined;
    yield* solveInSlices(run, { index: 0, count: 1, stage: 'solving' }, { guides });
    const measuring = measureRun(run, candidate.run);
    for (;;) {
      const next = measuring.next();
      if (next.done) return { row: next.value, run };
      yield { fraction: 1, stage: next.value.stage };
    }
  } catch (error) {
    const message = messageOf(error);
    return {
      row: failedRow(
        candidate,
        error instanceof InputError ? message : `The run stopped unexpectedly: ${message}`,
      ),
    };
  }
}
