/** The scenario behind each figure of a paper entry. */
import { findMethod } from '../../methods/registry';
import type { Scenario } from '../../scenario/document';
import { checkScenario } from '../../scenario/schema';
import { loadExample } from '../examples';
import type { PaperEntry, Variation } from './schema';

export interface Cell {
  row: PaperEntry['rows'][number];
  column: PaperEntry['columns'][number];
  expected: number;
}

export function cellsOf({ rows, columns }: PaperEntry): Cell[] {
  return rows.flatMap((row) =>
    row.expected.flatMap((expected, k) => (expected === null ? [] : [{ row, column: columns[k], expected }])),
  );
}

/** Another method does not inherit the options given so far, unless it is of the same family. */
function vary(scenario: Scenario, change: Variation = {}): Scenario {
  const [run] = scenario.runs;
  const method = change.method ?? run.method;
  const isKin = findMethod(method)?.family === findMethod(run.method)?.family;
  const options = Object.entries({ ...(isKin && run.options), ...change.options }).filter(
    ([, value]) => value !== null,
  );
  const problem = { ...scenario.problem, ...change.problem };
  return checkScenario({
    ...scenario,
    problem: { ...problem, parameters: { ...problem.parameters, ...change.parameters } },
    runs: [{ method, options: Object.fromEntries(options) }],
    starts: change.starts ?? scenario.starts,
    duration: change.duration ?? scenario.duration,
  });
}

export const correctionOf = (entry: PaperEntry, { row }: Cell): Variation | undefined =>
  row.correction ?? entry.correction;

/** The scenario behind one figure, followed by the one it is set against, if any. */
export async function scenariosOf(entry: PaperEntry, cell: Cell, corrected: boolean): Promise<Scenario[]> {
  const { row, column } = cell;
  const base =
    typeof entry.scenario === 'string' ? await loadExample(entry.scenario) : checkScenario(entry.scenario);
  const correction = corrected ? correctionOf(entry, cell) : undefined;
  const own = [entry, row, column, correction].reduce(vary, base);
  return column.against ? [own, [row.against, column.against].reduce(vary, own)] : [own];
}
