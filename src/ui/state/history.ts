/** Undo and redo. Every change of the store's scenario is a step, and so is opening another problem. */
import { create } from 'zustand';
import type { Scenario } from '../../scenario/document';
import { AT_REST, useEditor } from './editor';
import { changeScenario, type Inherited, type LabState, openScenario, useLab } from './store';
import { DEFAULT_VIEW } from './view';

const MOST_STEPS = 200;

interface Version {
  scenario: Scenario;
  inherited?: Inherited;
  /** Shared by the versions of one opened problem. */
  origin: Scenario;
}

interface Step extends Version {
  editing: boolean;
  proposing: boolean;
}

export const useHistory = create<{ past: Step[]; future: Step[] }>(() => ({ past: [], future: [] }));

let present: Version | undefined;
let lineage = 0;
let isRecording = true;
let gesture: string | undefined;

function stepOf(version: Version): Step {
  const { editing, proposing } = useEditor.getState();
  return { ...version, editing, proposing };
}

function record({ scenario, inherited, lineage: now }: LabState): void {
  const isOpened = now !== lineage;
  lineage = now;
  if (!scenario || scenario === present?.scenario) return;
  const before = present;
  present = { scenario, inherited, origin: isOpened || !before ? scenario : before.origin };
  if (!isRecording) return;
  gesture = undefined;
  if (before) {
    useHistory.setState(({ past }) => ({
      past: [...past.slice(1 - MOST_STEPS), stepOf(before)],
      future: [],
    }));
  }
  if (isOpened) useEditor.setState(AT_REST);
}

/** What `change` does becomes part of the last step. */
export function withinLastStep(change: () => void): void {
  isRecording = false;
  try {
    change();
  } finally {
    isRecording = true;
  }
}

/** Changes under one name make one step, until `endGesture` or any other change. */
export function asGesture(name: string, change: () => void): void {
  if (gesture === name) withinLastStep(change);
  else change();
  gesture = name;
}

export function endGesture(): void {
  gesture = undefined;
}

function travel(from: 'past' | 'future', to: 'past' | 'future'): void {
  const history = useHistory.getState();
  const step = history[from].at(-1);
  if (!step || !present) return;
  const { scenario, inherited, origin, editing, proposing } = step;
  const isSameProblem = origin === present.origin;
  useHistory.setState({ [from]: history[from].slice(0, -1), [to]: [...history[to], stepOf(present)] });
  useEditor.setState({ drafts: {}, proposing, ...(!isSameProblem && { editing }) });
  withinLastStep(() =>
    isSameProblem ? changeScenario(() => scenario) : openScenario(scenario, DEFAULT_VIEW, inherited),
  );
  present = { scenario, inherited, origin };
  endGesture();
}

export const undo = (): void => travel('past', 'future');
export const redo = (): void => travel('future', 'past');

/** The problem differs from the one that was opened. */
export const isEdited = (): boolean => present?.scenario !== present?.origin;

export const connectHistory = (): (() => void) => useLab.subscribe(record);
