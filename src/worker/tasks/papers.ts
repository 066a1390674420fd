import { checkEntry, type EntryResult } from '../../catalog/checking/check';
import type { PaperEntry } from '../../catalog/checking/schema';
import type { AsyncWork } from '../../study/work';

export function paperEntry({ entry }: { entry: PaperEntry }): AsyncWork<EntryResult> {
  return checkEntry(entry);
}
