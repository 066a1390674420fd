import type { Scenario } from '../scenario/document';
import type { Outcome, RunState } from './results';
import type { Run } from './run';
import { Study } from './study';

export interface StartReport {
  value: number | null;
  control: number[] | null;
  cost: number;
  outcome: Outcome;
  finalState: number[];
  /** An estimate of the discretisation error of `value`, where the method has one. */
  valueError?: number;
  exactValue?: number;
}

export interface SolvedRunReport {
  method: string;
  converged: boolean;
  iterations: number;
  seconds: number;
  warnings: string[];
  metrics: Record<string, number>;
  starts: StartReport[];
}

export type RunReport = SolvedRunReport | { method: string; error: string };

export interface Report {
  runs: RunReport[];
}

export type ProgressListener = (state: RunState, runIndex: number) => void;

const PROGRESS_INTERVAL_MS = 100;

function reportOf(run: Run, startCount: number): RunReport {
  const { method, status, iteration, seconds, metrics, error, warnings } = run.state();
  if (error !== undefined) return { method, error };
  const flights = Array.from({ length: startCount }, (_, index) => run.fly(index) ?? []).flat();
  const ofFlights = flights.flatMap((flight, index) =>
    flight.warnings.map((warning) => (startCount > 1 ? `Start ${index + 1}: ${warning}` : warning)),
  );
  return {
    method,
    converged: status === 'converged',
    iterations: iteration,
    seconds,
    warnings: [...warnings, ...ofFlights],
    metrics,
    starts: flights.map(({ value, control, cost, outcome, finalState, valueError, exactValue }) => ({
      value,
      control,
      cost,
      outcome,
      finalState: Array.from(finalState),
      ...(valueError !== null && { valueError }),
      ...(exactValue !== null && { exactValue }),
    })),
  };
}

/** Solves every run and flies it from every start. Throws `InputError` before any work is done. */
export async function solveScenario(scenario: Scenario, onProgress?: ProgressListener): Promise<Report> {
  const study = new Study(scenario);
  const runs: RunReport[] = [];
  for (const [index, run] of study.runs.entries()) {
    await run.start(
      undefined,
      study.runs.flatMap((earlier) => earlier.solution ?? []),
    );
    while (!run.finished) {
      run.advance(PROGRESS_INTERVAL_MS);
      onProgress?.(run.state(), index);
    }
    runs.push(reportOf(run, study.summary.startCount));
  }
  return { runs };
}
