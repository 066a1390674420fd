import { PAPERS, selectEntries } from '../../catalog/papers';
import { checkEntry } from '../../catalog/checking/check';
import { verdictWords } from '../../catalog/checking/wording';
import { InputError } from '../../scenario/input-error';
import { finish } from '../../study/work';
import { EXIT } from '../commands';
import { describeInputError } from '../errors';
import { formatTable } from '../table';
import { figureTable, writeDocument } from './document';

/** Runs the papers and entries of these ids, or all. The document is saved after each. Returns the exit code. */
export async function reproduce(
  ids: string[],
  document: { read(): string; save(text: string): Promise<void> },
): Promise<number> {
  let entries;
  try {
    entries = new Set(ids.length > 0 ? ids.flatMap((id) => selectEntries(id)) : selectEntries());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(describeInputError(error));
    return EXIT.badInput;
  }
  for (const entry of entries) {
    console.log(`${entry.id}: ${entry.title} (${entry.source})`);
    const began = performance.now();
    const result = await finish(checkEntry(entry));
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    console.log(
      `${formatTable(figureTable(entry, result), '  ')}\n  ${verdictWords(result, entry.basis)}; ${seconds} s\n`,
    );
    await document.save(writeDocument(PAPERS, [result], document.read()));
  }
  return EXIT.done;
}
