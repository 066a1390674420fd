import { connectUnfinished } from '../library/unfinished';
import { setField } from '../state/edit';
import { useEditor } from '../state/editor';
import { connectHistory, redo, undo, withinLastStep } from '../state/history';
import { isCurrent, type LabState, useLab } from '../state/store';

/** A text field keeps its own undo, and a dialog hides what would change. */
function onKey(event: KeyboardEvent): void {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  if (document.activeElement?.matches('input[type=text], textarea') || document.querySelector('dialog[open]'))
    return;
  const key = event.key.toLowerCase();
  if (key === 'z' && !event.shiftKey) undo();
  else if (key === 'z' || (key === 'y' && event.ctrlKey)) redo();
  else return;
  event.preventDefault();
}

function followProposal(state: LabState): void {
  const proposal = state.result?.summary.proposal;
  if (!proposal || !isCurrent(state) || !useEditor.getState().proposing) return;
  const runs = state.scenario?.runs ?? [];
  // Options that were set make the method the user's own.
  const isUntouched = runs.length === 1 && Object.keys(runs[0].options ?? {}).length === 0;
  if (isUntouched && runs[0].method !== proposal.id)
    withinLastStep(() => setField(['runs', 0], { method: proposal.id }));
}

/** Call before the address is first read. */
export function connectEditor(): void {
  connectHistory();
  connectUnfinished();
  addEventListener('keydown', onKey);
  useLab.subscribe((state, before) => {
    if (state.result?.job !== before.result?.job) queueMicrotask(() => followProposal(useLab.getState()));
  });
}
