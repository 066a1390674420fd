/** `docs/paper-checks.md`. Each result is a marked block, so that one can be rewritten and the rest kept. */
import { createHash } from 'node:crypto';
import type { CheckedFigure, EntryResult } from '../../catalog/checking/check';
import type { Paper, PaperEntry } from '../../catalog/checking/schema';
import {
  computedWords,
  correctionsOf,
  EXPECTED_WORDS,
  outcomeWords,
  toleranceWords,
  verdictWords,
} from '../../catalog/checking/wording';

const INTRODUCTION = `# Paper checks

\`npm run reproduce\` computes the figures below and writes this file; \`npm run reproduce <id>\` redoes one entry or
one paper, and keeps the rest. Change the data in \`src/catalog/papers/\`, not this file.

An entry is **reproduced** if every figure is within its tolerance with the settings as printed, **reproduced after a
stated correction** if that takes a change of the settings, and otherwise **not reproduced**. Where a paper prints no
numbers, the entry names its reference. CPU times depend on the hardware, and are not checked.

A cell reads "expected → computed", with ✗ where the two differ by more than the tolerance. Under a correction, the
result with the printed settings follows in brackets.`;

/** A marker, the outcome and a table. */
const RESULT_BLOCK = /<!-- (\S+ \w+) -->\n\n\*\*Outcome:\*\*.*\n\n(?:\|.*\n)*\|.*/g;
const PROSE = new Set(['title', 'source', 'size', 'notes', 'statement', 'checkedAgainst', 'onlyOnRequest']);

/** It changes with the settings and figures of an entry, so that a result is never kept for other ones. */
function markerOf(entry: PaperEntry): string {
  const settings = JSON.stringify(entry, (key, value) => (PROSE.has(key) ? undefined : value));
  return `${entry.id} ${createHash('sha256').update(settings).digest('hex').slice(0, 8)}`;
}

function markdownTable([header, ...rows]: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

/** For the terminal: a header and a row per figure. */
export function figureTable({ basis }: PaperEntry, { figures }: EntryResult): string[][] {
  const anyCorrected = figures.some(({ corrected }) => corrected !== undefined);
  const optional = (cell: string): string[] => (anyCorrected ? [cell] : []);
  return [
    ['Case', 'Figure', EXPECTED_WORDS[basis], 'Tolerance', 'Computed', ...optional('Corrected'), 'Outcome'],
    ...figures.map(({ row, column, expected, tolerance, computed, corrected, outcome }) => [
      row,
      column,
      computedWords(expected, 6),
      toleranceWords(tolerance),
      computedWords(computed),
      ...optional(corrected === undefined ? '' : computedWords(corrected)),
      outcomeWords(outcome, basis),
    ]),
  ];
}

function cellText({ expected, computed, corrected, outcome }: CheckedFigure): string {
  const asPrinted = typeof computed === 'number' ? computedWords(computed) : 'no result';
  const found =
    corrected === undefined ? computedWords(computed) : `${computedWords(corrected)} (${asPrinted})`;
  return `${computedWords(expected, 6)} → ${found}${outcome === 'not-reproduced' ? ' ✗' : ''}`;
}

function resultBlock(entry: PaperEntry, result: EntryResult): string {
  const { basis, rows, columns } = entry;
  const figures = result.figures.values();
  const table = markdownTable([
    [
      `${EXPECTED_WORDS[basis]} → computed`,
      ...columns.map(({ label, tolerance }) => `${label}, ${toleranceWords(tolerance)}`),
    ],
    ...rows.map(({ label, expected }) => [
      label,
      ...expected.map((figure) => (figure === null ? '' : cellText(figures.next().value!))),
    ]),
  ]);
  return `<!-- ${markerOf(entry)} -->\n\n**Outcome:** ${verdictWords(result, basis)}\n\n${table}`;
}

function section(entry: PaperEntry, block: string): string {
  const { id, title, source, checkedAgainst, notes = [] } = entry;
  const remarks = [
    `${source}; \`${id}\`.`,
    ...(checkedAgainst ? [`The paper prints no such figures. Checked against: ${checkedAgainst}`] : []),
    ...notes,
    ...correctionsOf(entry).map((statement) => `**Correction:** ${statement}`),
  ];
  return [`### ${title}`, remarks.join(' '), block].join('\n\n');
}

/** An entry without a result keeps the one in the `earlier` document, or else is listed as not run. */
export function writeDocument(
  papers: readonly Paper[],
  results: readonly EntryResult[],
  earlier: string = '',
): string {
  const kept = new Map([...earlier.matchAll(RESULT_BLOCK)].map(([text, marker]) => [marker, text]));
  const parts = papers.flatMap(({ title, citation, notes, entries }) => {
    const sections: string[] = [];
    const missing: string[] = [];
    for (const entry of entries) {
      const result = results.find(({ id }) => id === entry.id);
      const block = result ? resultBlock(entry, result) : kept.get(markerOf(entry));
      if (block) sections.push(section(entry, block));
      else missing.push(`\`${entry.id}\` (${entry.source})`);
    }
    const notRun = missing.length > 0 ? [`**Not run:** ${missing.join(', ')}.`] : [];
    return [`## ${title}`, citation, ...notes, ...notRun, ...sections];
  });
  return `${[INTRODUCTION, ...parts].join('\n\n')}\n`;
}
