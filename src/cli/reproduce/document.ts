/** `docs/paper-checks.md`. Each entry has a marked section, so that one can be rewritten and the rest kept. */
import type { EntryResult } from '../../catalog/papers-check';
import type { Paper, PaperEntry } from '../../catalog/papers-schema';
import {
  computedWords,
  correctionsOf,
  EXPECTED_WORDS,
  outcomeWords,
  toleranceWords,
  verdictWords,
} from '../../catalog/papers-wording';

const INTRODUCTION = `# Paper checks

\`npm run reproduce\` computes every figure below and writes this file; \`npm run reproduce <id>\` redoes one entry or
one paper. Change the data in \`src/catalog/papers/\`, not this file.

An entry is **reproduced** if every figure is within its tolerance with the settings as printed, **reproduced after a
stated correction** if that takes a change of the settings, and otherwise **not reproduced**. Where a paper prints no
numbers, the entry names its reference. CPU times depend on the hardware, and are not checked.`;

const OUTCOME = '**Outcome:** ';

function markdownTable([header, ...rows]: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

/** A header and a row per figure. */
export function figureTable({ basis }: PaperEntry, { figures }: EntryResult): string[][] {
  const anyCorrected = figures.some(({ corrected }) => corrected !== undefined);
  const optional = (cell: string): string[] => (anyCorrected ? [cell] : []);
  return [
    [
      'Case',
      'Figure',
      EXPECTED_WORDS[basis],
      'Tolerance',
      'Computed',
      ...optional('With the correction'),
      'Outcome',
    ],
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

function section(entry: PaperEntry, result?: EntryResult): string {
  const { id, title, source, size, basis, checkedAgainst, onlyOnRequest, notes = [] } = entry;
  return [
    `<!-- entry ${id} -->`,
    `### ${title}`,
    `${source}. \`npm run reproduce ${id}\` (${size}).`,
    OUTCOME + (result ? verdictWords(result, basis) : 'not run'),
    ...(!result && onlyOnRequest ? [onlyOnRequest] : []),
    ...(checkedAgainst ? [`The paper prints no such figures. Checked against: ${checkedAgainst}`] : []),
    ...correctionsOf(entry).map((statement) => `Correction: ${statement}`),
    ...notes,
    ...(result ? [markdownTable(figureTable(entry, result))] : []),
    '<!-- end -->',
  ].join('\n\n');
}

/** An entry without a result keeps its section of the `earlier` document, or else is listed as not run. */
export function writeDocument(
  papers: readonly Paper[],
  results: readonly EntryResult[],
  earlier: string = '',
): string {
  const kept = new Map(
    [...earlier.matchAll(/<!-- entry (\S+) -->.*?<!-- end -->/gs)].map(([text, id]) => [id, text]),
  );
  const parts = papers.flatMap(({ title, citation, notes, entries }) => {
    const sections = entries.map((entry) => {
      const result = results.find(({ id }) => id === entry.id);
      return (result ? undefined : kept.get(entry.id)) ?? section(entry, result);
    });
    const overview = entries.map(({ id, source, title: subject }, k) => [
      `\`${id}\``,
      source,
      subject,
      sections[k].split(OUTCOME)[1]?.split('\n')[0] ?? 'not run',
    ]);
    return [
      `## ${title}`,
      citation,
      ...notes,
      markdownTable([['Id', 'Source', 'Entry', 'Outcome'], ...overview]),
      ...sections,
    ];
  });
  return `${[INTRODUCTION, ...parts].join('\n\n')}\n`;
}
