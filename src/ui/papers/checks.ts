/** The checks of this visit. They are saved nowhere, and go on while another page is shown. */
import { create } from 'zustand';
import type { EntryResult } from '../../catalog/checking/check';
import type { PaperEntry } from '../../catalog/checking/schema';
import { type TaskState, watchTask } from '../tasks/use-task';

export type Check = TaskState<EntryResult>;

/** By the id of the entry. */
export const useChecks = create<Partial<Record<string, Check>>>(() => ({}));

const stoppers = new Map<string, AbortController>();

export const isBusy = (check?: Check): boolean => check?.status === 'waiting' || check?.status === 'running';

export async function runCheck(entry: PaperEntry): Promise<void> {
  if (isBusy(useChecks.getState()[entry.id])) return;
  const update = (check: Check): void => useChecks.setState({ [entry.id]: check });
  const stopper = new AbortController();
  stoppers.set(entry.id, stopper);
  update({ status: 'waiting' });
  await watchTask('paperEntry', { entry }, { signal: stopper.signal }, update);
}

export function stopCheck({ id }: PaperEntry): void {
  stoppers.get(id)?.abort();
}
