import type { ReactElement } from 'react';
import type { CheckedFigure, Computed } from '../../catalog/checking/check';
import { type Cell, cellsOf, correctionOf, scenariosOf } from '../../catalog/checking/scenarios';
import type { PaperEntry } from '../../catalog/checking/schema';
import { computedWords, EXPECTED_WORDS, outcomeWords, toleranceWords } from '../../catalog/checking/wording';
import { encodeLink } from '../../scenario/link';

export const MARKS = { reproduced: '✓', corrected: '✓*', 'not-reproduced': '✗' };

/** As a link, so that a heavy scenario asks before it starts, and Back returns to the papers. */
async function openInLab(entry: PaperEntry, cell: Cell): Promise<void> {
  const [scenario] = await scenariosOf(entry, cell, true);
  const settings = correctionOf(entry, cell) ? ', with the stated correction' : '';
  const description = `The scenario behind ${entry.source}, ${cell.row.label}${settings}.`;
  location.hash = encodeLink({ ...scenario, title: entry.title, description });
}

function shown(computed?: Computed): string {
  if (computed === undefined) return '';
  return typeof computed === 'number' ? computedWords(computed) : 'no result';
}

/** `figures` are those computed so far, in the order of the entry's cells. */
export function FigureTable({
  entry,
  figures,
}: {
  entry: PaperEntry;
  figures: CheckedFigure[];
}): ReactElement {
  const cells = cellsOf(entry).map((cell, k) => ({ ...cell, figure: figures.at(k) }));
  const anyCorrected = figures.some(({ corrected }) => corrected !== undefined);
  const errors = figures
    .flatMap(({ computed, corrected }) => [computed, corrected])
    .flatMap((found) => (typeof found === 'object' ? [found.error] : []));
  return (
    <div className="paper-figures">
      <table>
        <caption>Choose a case to open it in the lab.</caption>
        <thead>
          <tr>
            <th scope="col">Case</th>
            <th scope="col">{EXPECTED_WORDS[entry.basis]}</th>
            <th scope="col">Computed</th>
            {anyCorrected && <th scope="col">With the correction</th>}
            <th scope="col" aria-label="Outcome" />
          </tr>
        </thead>
        {entry.columns.map((column) => (
          <tbody key={column.label}>
            <tr>
              <th scope="rowgroup" colSpan={anyCorrected ? 5 : 4}>
                {column.label} <span>({toleranceWords(column.tolerance)})</span>
              </th>
            </tr>
            {cells
              .filter((cell) => cell.column === column)
              .map(({ figure, ...cell }) => (
                <tr key={cell.row.label}>
                  <th scope="row">
                    <button
                      aria-label={`Open in the lab: ${cell.row.label}, ${column.label}`}
                      onClick={() => void openInLab(entry, cell)}
                    >
                      {cell.row.label}
                    </button>
                  </th>
                  <td>{computedWords(cell.expected, 6)}</td>
                  <td>{figure ? shown(figure.computed) : '–'}</td>
                  {anyCorrected && <td>{shown(figure?.corrected)}</td>}
                  <td
                    data-outcome={figure?.outcome}
                    aria-label={figure && outcomeWords(figure.outcome, entry.basis)}
                  >
                    {figure && MARKS[figure.outcome]}
                  </td>
                </tr>
              ))}
          </tbody>
        ))}
      </table>
      {[...new Set(errors)].map((error) => (
        <p key={error}>
          <strong>No result:</strong> {error}
        </p>
      ))}
    </div>
  );
}
