import type { Scenario } from '../../scenario/document';
import type { Flight, RunState, StudySummary } from '../../study/results';
import type { Job, Picture, Report } from '../../worker/protocol';

/** Everything known about one job. Nothing in it comes from another. */
export interface Result {
  job: Job;
  /** The job's scenario with the options in force. */
  scenario: Scenario;
  summary: StudySummary;
  states: readonly RunState[];
  /** By run, then by start. */
  flights: readonly (readonly (Flight | undefined)[])[];
  picture?: Picture;
  complete: boolean;
}

/** Adds a report to the result of its job. A report on any other job changes nothing. */
export function withReport(result: Result | undefined, report: Report, job?: Job): Result | undefined {
  const opens = report.opened && job?.id === report.id;
  const base: Result | undefined =
    opens && report.opened ? { job, ...report.opened, states: [], flights: [], complete: false } : result;
  if (base?.job.id !== report.id) return result;

  const states = [...base.states];
  for (const { run, state } of report.states) states[run] = state;
  const flights = states.map((_, run) => [...(base.flights[run] ?? [])]);
  for (const { run, start, flight } of report.flights) flights[run][start] = flight;
  return {
    ...base,
    // Unchanged parts keep their identity, so that their plots are not redrawn.
    states: report.states.length > 0 ? states : base.states,
    flights: opens || report.flights.length > 0 ? flights : base.flights,
    picture: report.picture === undefined ? base.picture : (report.picture ?? undefined),
    complete: report.complete,
  };
}
