import type { Scenario } from '../scenario/document';
import { paymentOf, rankPayments } from './compare/gaps';
import type { Report, RunReport } from './report-format';
import type { Flight, RunState } from './results';
import type { Run } from './run';
import { Study } from './study';

export type ProgressListener = (state: RunState, runIndex: number) => void;

const PROGRESS_INTERVAL_MS = 100;

function reportOf(run: Run, flights: Flight[], gaps?: (number | null)[]): RunReport {
  const { method, status, iteration, seconds, metrics, error, warnings } = run.state();
  if (error !== undefined) return { method, error };
  const ofFlights = flights.flatMap((flight, index) =>
    flight.warnings.map((warning) => (flights.length > 1 ? `Start ${index + 1}: ${warning}` : warning)),
  );
  return {
    method,
    converged: status === 'converged',
    iterations: iteration,
    seconds,
    warnings: [...warnings, ...ofFlights],
    metrics,
    starts: flights.map(
      ({ value, control, cost, costError, outcome, finalState, valueError, exactValue }, start) => ({
        value,
        control,
        cost,
        ...(costError !== undefined && { costError }),
        outcome,
        finalState: Array.from(finalState),
        ...(valueError !== null && { valueError }),
        ...(exactValue !== null && { exactValue }),
        ...(gaps && { gap: gaps[start] }),
      }),
    ),
  };
}

/** Solves every run and flies it from every start. Throws `InputError` before any work is done. */
export async function solveScenario(scenario: Scenario, onProgress?: ProgressListener): Promise<Report> {
  const study = new Study(scenario);
  const { model, starts } = study.setting;
  const flights: Flight[][] = [];
  for (const [index, run] of study.runs.entries()) {
    await run.start(
      undefined,
      study.runs.flatMap((earlier) => earlier.solution ?? []),
    );
    while (!run.finished) {
      run.advance(PROGRESS_INTERVAL_MS);
      onProgress?.(run.state(), index);
    }
    flights.push(starts.flatMap((_, start) => run.fly(start) ?? []));
  }
  const standings = study.runs.some(({ plan }) => plan.method.openLoop)
    ? starts.map((_, start) =>
        rankPayments(
          flights.map((own) => own[start] && paymentOf(model, own[start])),
          model.sign < 0,
        ),
      )
    : undefined;
  const gapsOf = (index: number): (number | null)[] | undefined =>
    standings?.map((ofStart) => (ofStart[index].atLeast ? null : ofStart[index].gap));
  return { runs: study.runs.map((run, index) => reportOf(run, flights[index], gapsOf(index))) };
}
