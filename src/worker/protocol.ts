/** What the page and the worker say to each other. Everything about a study carries the id of its job. */
import type { Axis } from '../numerics/axis';
import type { Scenario } from '../scenario/document';
import type { InputIssue } from '../scenario/input-error';
import type { Flight, RunState, Slice, StudySummary } from '../study/results';

export interface Job {
  id: number;
  /** A job may build on the solutions of the one before it when both have the same lineage. */
  lineage: number;
  scenario: Scenario;
  /** If the scenario is heavy, it opens paused. */
  cautious?: boolean;
}

/** Which slice of which run the page shows. Indices that do not fit the study fall back to defaults. */
export interface Look {
  run: number;
  start: number;
  axes: readonly number[];
  through?: readonly number[];
  time: number;
}

export interface Picture extends Slice {
  run: number;
  chart: Axis[];
  /** The one or two chart axes that `nodes` span. */
  axes: number[];
  time: number;
}

/** What has changed since the last report. */
export interface Report {
  kind: 'report';
  id: number;
  /** In the first report of a job. The scenario has the options in force. */
  opened?: { scenario: Scenario; summary: StudySummary };
  states: { run: number; state: RunState }[];
  flights: { run: number; start: number; flight: Flight }[];
  /** `null` when there is nothing to draw. */
  picture?: Picture | null;
  /** Every run has finished and has been flown from every start. */
  complete: boolean;
}

export type SessionEvent =
  | Report
  /** The job's input is bad. The study before it stays open. */
  | { kind: 'refused'; id: number; issues: readonly InputIssue[] }
  | { kind: 'fault'; id: number; message: string };

/** The session sends no further report until the listener's promise settles. */
export type Listener = (event: SessionEvent) => void | Promise<void>;
