/**
 * Keeps work that no link holds yet. The tab's own copy comes back after a reload of the same address. A second
 * copy outlives the tab, and is only ever offered.
 */
import { create } from 'zustand';
import type { Scenario } from '../../scenario/document';
import { attempt } from '../editor/reading';
import { type EditorState, useEditor } from '../state/editor';
import { isEdited, withinLastStep } from '../state/history';
import { changeScenario, openScenario, useLab } from '../state/store';
import { FORMAT, readRecord, StorageFailure, withStorage } from './storage';

const KEY = 'bellman-lab.unfinished';
/** Milliseconds between writes, so that a slider drag is not slowed. */
const WRITE_INTERVAL = 300;

export interface Unfinished {
  /** The address at which it was typed. */
  fragment: string;
  scenario: Scenario;
  editor: EditorState;
}

/** Why the work would not survive a reload. */
export const useKeepingFault = create<{ fault?: string }>(() => ({}));

export function readUnfinished(text: string | null): Unfinished | undefined {
  const record = text === null ? undefined : attempt(() => readRecord(text)).value;
  if (!record) return undefined;
  const drafts = Object.entries(record.drafts ?? {}).filter(([, draft]) => typeof draft === 'string');
  return {
    fragment: String(record.fragment),
    scenario: record.scenario,
    editor: {
      editing: record.editing === true,
      proposing: record.proposing === true,
      drafts: Object.fromEntries(drafts),
    },
  };
}

/** The work last typed in any tab. */
export const lastUnfinished = (): Unfinished | undefined =>
  readUnfinished(withStorage(() => localStorage.getItem(KEY)));

export function resume({ scenario, editor }: Unfinished): void {
  openScenario(scenario);
  useEditor.setState(editor);
}

/** The problem on screen when the user went to another address. It does not belong to that address. */
let leftBehind: Scenario | undefined;

function keep(): void {
  const { scenario } = useLab.getState();
  if (!scenario) return;
  const editor = useEditor.getState();
  const isTyped = isEdited() || Object.keys(editor.drafts).length > 0;
  const isWanted =
    (isTyped || editor.editing || useLab.getState().issues.length > 0) && scenario !== leftBehind;
  try {
    withStorage(() => {
      // An older copy must not come back if this one finds no room.
      sessionStorage.removeItem(KEY);
      if (!isWanted) return;
      const text = JSON.stringify({ format: FORMAT, fragment: location.hash, scenario, ...editor });
      sessionStorage.setItem(KEY, text);
      if (isTyped) localStorage.setItem(KEY, text);
    });
    useKeepingFault.setState({ fault: undefined });
  } catch (error) {
    useKeepingFault.setState({ fault: isTyped ? (error as StorageFailure).message : undefined });
  }
}

function ownCopy(): Unfinished | undefined {
  try {
    const copy = readUnfinished(withStorage(() => sessionStorage.getItem(KEY)));
    return copy?.fragment === location.hash ? copy : undefined;
  } catch (error) {
    // That storage is blocked is said as soon as there is something to keep.
    if (error instanceof StorageFailure) return undefined;
    throw error;
  }
}

/** Lays the copy over the problem that the address holds, to which Undo then leads. */
function restore({ scenario, editor }: Unfinished): void {
  const change = (): void => changeScenario(() => scenario);
  if (JSON.stringify(useLab.getState().scenario?.problem) === JSON.stringify(scenario.problem))
    withinLastStep(change);
  else change();
  useEditor.setState(editor);
}

/** Call before the address is first read. */
export function connectUnfinished(): void {
  let copy = ownCopy();
  let timer: ReturnType<typeof setTimeout> | undefined;
  function keepSoon(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      keep();
    }, WRITE_INTERVAL);
  }
  useLab.subscribe((state, before) => {
    if (state.scenario === before.scenario && state.result?.job === before.result?.job) return;
    const waiting = copy;
    copy = undefined;
    if (waiting) queueMicrotask(() => restore(waiting));
    keepSoon();
  });
  useEditor.subscribe(keepSoon);
  addEventListener('hashchange', () => {
    copy = undefined;
    leftBehind = useLab.getState().scenario;
  });
  // The address is rewritten a little after each change, and the copy must name the last one.
  addEventListener('pagehide', keep);
  document.addEventListener('visibilitychange', keep);
}
