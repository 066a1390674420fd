import { PAPERS, selectEntries } from '../../catalog/papers';
import { checkEntry, type EntryResult } from '../../catalog/papers-check';
import { verdictWords } from '../../catalog/papers-wording';
import { InputError } from '../../scenario/input-error';
import { finish } from '../../study/work';
import { EXIT } from '../commands';
import { describeInputError } from '../errors';
import { formatTable } from '../table';
import { figureTable, writeDocument } from './document';

/** Runs the papers and entries of these ids, or all. The document is saved after each. Returns the exit code. */
export async function reproduce(
  ids: string[],
  earlier: string,
  save: (document: string) => Promise<void>,
): Promise<number> {
  let entries;
  try {
    entries = new Set(ids.length > 0 ? ids.flatMap((id) => selectEntries(id)) : selectEntries());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(describeInputError(error));
    return EXIT.badInput;
  }
  const results: EntryResult[] = [];
  for (const entry of entries) {
    console.log(`${entry.id}: ${entry.title} (${entry.source})`);
    const began = performance.now();
    const result = await finish(checkEntry(entry));
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    console.log(
      `${formatTable(figureTable(entry, result), '  ')}\n  ${verdictWords(result, entry.basis)}; ${seconds} s\n`,
    );
    results.push(result);
    // Only a finished run of everything drops the results that it did not compute.
    const isWhole = ids.length === 0 && results.length === entries.size;
    await save(writeDocument(PAPERS, results, isWhole ? '' : earlier));
  }
  return EXIT.done;
}
