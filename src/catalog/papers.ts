import { InputError } from '../scenario/input-error';
import { didYouMean, parseOrThrow, quote } from '../scenario/issues';
import { type Paper, type PaperEntry, paperSchema } from './checking/schema';

interface Written {
  id: string;
  extends?: string;
  only?: string[];
  columns?: { label: string }[];
  rows?: { expected: unknown[] }[];
}

const files = import.meta.glob<{ entries: Written[] }>('./papers/*.json', { eager: true, import: 'default' });

/** An entry that `extends` an earlier one takes from it every field that it does not give. */
function withInherited(entries: Written[]): Written[] {
  const whole: Written[] = [];
  for (const { extends: parent, ...own } of entries)
    whole.push({ ...whole.find(({ id }) => id === parent), ...own });
  return whole;
}

/** `only` keeps the columns of these labels, so that one printed table can be judged in parts. */
function withChosenColumns({ only, ...entry }: Written): Written {
  if (!only) return entry;
  const { columns = [], rows = [] } = entry;
  const kept = only.map((label) => columns.findIndex((column) => column.label === label));
  return {
    ...entry,
    columns: kept.map((k) => columns[k]),
    rows: rows.map((row) => ({ ...row, expected: kept.map((k) => row.expected[k]) })),
  };
}

export const PAPERS: readonly Paper[] = Object.entries(files).map(([path, file]) => {
  const id = path.slice('./papers/'.length, -'.json'.length);
  const entries = withInherited(file.entries).map(withChosenColumns);
  return { id, ...parseOrThrow(paperSchema, { ...file, entries }, [id]) };
});

export const ALL_ENTRIES: readonly PaperEntry[] = PAPERS.flatMap(({ entries }) => entries);

/** The entry of this id, or those entries of a paper, or of all papers, that are run unasked. */
export function selectEntries(id?: string): PaperEntry[] {
  const entry = ALL_ENTRIES.find((candidate) => candidate.id === id);
  if (entry) return [entry];
  const entries = id === undefined ? ALL_ENTRIES : PAPERS.find((paper) => paper.id === id)?.entries;
  if (entries) return entries.filter(({ onlyOnRequest }) => !onlyOnRequest);
  const ids = [...PAPERS, ...ALL_ENTRIES].map((known) => known.id);
  const advice = didYouMean(id!, ids) || ` The ids are ${ids.join(', ')}.`;
  throw InputError.at(['id'], `There is no paper or entry ${quote(id)}.${advice}`);
}
