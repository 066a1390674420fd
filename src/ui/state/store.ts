import { create } from 'zustand';
import type { RunSpec, Scenario } from '../../scenario/document';
import type { InputIssue } from '../../scenario/input-error';
import type { Flight } from '../../study/results';
import type { Result } from './result';
import { DEFAULT_VIEW, type View } from './view';

/** The options that a link's sender never set. They hold until the problem or their run is changed. */
export interface Inherited {
  problem: Scenario['problem'];
  runs: ReadonlyMap<RunSpec, RunSpec>;
}

/** A start that is being moved. The flights, one per run, trail the pointer by one answer of the worker. */
export interface Drag {
  start: number;
  point: number[];
  flights?: readonly (Flight | undefined)[];
  released: boolean;
}

export interface LabState {
  // In the link:
  /** The document as the user wrote it. Immutable; it may be invalid. */
  scenario?: Scenario;
  inherited?: Inherited;
  view: View;

  // Saved nowhere:
  /** Counts fresh beginnings. Within one lineage, solves are warm-started. */
  lineage: number;
  /** Counts what has been asked for. A job's id is the count at which it was made. */
  revision: number;
  /** The last job that the worker accepted. */
  result?: Result;
  /** The worker has not yet accepted or refused the latest scenario. */
  pending: boolean;
  /** Why the latest scenario was refused. */
  issues: readonly InputIssue[];
  /** A link that could not be read, or a worker that crashed. */
  trouble?: { title: string; message: string };
  solver: 'running' | 'paused' | 'cancelled' | 'crashed';
  drag?: Drag;
  /** The flights from one start with the view's kicks, one per run. */
  kicked?: { job: Result['job']; start: number; flights: readonly (Flight | undefined)[] };
  playing: boolean;
}

export const useLab = create<LabState>(() => ({
  view: DEFAULT_VIEW,
  lineage: 0,
  revision: 0,
  pending: true,
  issues: [],
  solver: 'running',
  playing: false,
}));

/** The one way to edit the document. */
export function changeScenario(edit: (scenario: Scenario) => Scenario): void {
  const { scenario } = useLab.getState();
  const changed = scenario && edit(scenario);
  if (changed !== scenario) useLab.setState({ scenario: changed, solver: 'running', trouble: undefined });
}

export function openScenario(scenario: Scenario, view: View = DEFAULT_VIEW, inherited?: Inherited): void {
  useLab.setState(({ lineage }) => ({
    scenario,
    inherited,
    view,
    lineage: lineage + 1,
    solver: 'running',
    trouble: undefined,
    issues: [],
    drag: undefined,
    playing: false,
  }));
}

export function changeView(change: Partial<View>): void {
  useLab.setState(({ view }) => ({ view: { ...view, ...change } }));
}

/** Empty text removes the setting. */
export function changeSetting(key: `${string}.${string}`, text: string): void {
  const entries = Object.entries({ ...useLab.getState().view.settings, [key]: text });
  changeView({ settings: Object.fromEntries(entries.filter(([, value]) => value !== '')) });
}

/** The result on screen answers the scenario as it now stands. */
export const isCurrent = ({ result, revision }: LabState): boolean => result?.job.id === revision;

export function scenarioToSolve({ scenario, inherited }: LabState): Scenario | undefined {
  if (!scenario || inherited?.problem !== scenario.problem) return scenario;
  return { ...scenario, runs: scenario.runs.map((run) => inherited.runs.get(run) ?? run) };
}
