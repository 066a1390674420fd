/** Computes the figures of a paper entry, and sets them beside the expected ones. */
import { findMethod } from '../methods/registry';
import type { Scenario } from '../scenario/document';
import { InputError } from '../scenario/input-error';
import { checkScenario } from '../scenario/schema';
import { Study } from '../study/study';
import { type AsyncWork, solveInSlices, type WorkProgress } from '../study/work';
import { loadExample } from './examples';
import { measure, type Measured, read } from './papers-readings';
import type { PaperEntry, Tolerance, Variation } from './papers-schema';

export type PaperOutcome = 'reproduced' | 'corrected' | 'not-reproduced';

/** A number, or why there is none. */
export type Computed = number | { error: string };

export interface CheckedFigure {
  row: string;
  column: string;
  /** Published only if the entry's `basis` says so. */
  expected: number;
  tolerance: Tolerance;
  /** With the settings as the paper prints them. */
  computed: Computed;
  /** With the stated correction, which is tried only where the printed settings fail. */
  corrected?: Computed;
  outcome: PaperOutcome;
}

export interface EntryResult {
  id: string;
  /** The worst of its figures. */
  outcome: PaperOutcome;
  figures: CheckedFigure[];
  /** Of the entry; a partial result has fewer. */
  figureCount: number;
}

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

/** The scenario behind one figure, followed by the one it is set against, if any. */
export async function scenariosOf(
  entry: PaperEntry,
  { row, column }: Cell,
  corrected: boolean,
): Promise<Scenario[]> {
  const base =
    typeof entry.scenario === 'string' ? await loadExample(entry.scenario) : checkScenario(entry.scenario);
  const correction = corrected ? (row.correction ?? entry.correction) : undefined;
  const own = [entry, row, column, correction].reduce(vary, base);
  return column.against ? [own, [row.against, column.against].reduce(vary, own)] : [own];
}

export function agrees(computed: Computed | undefined, expected: number, tolerance: Tolerance): boolean {
  if (typeof computed !== 'number') return false;
  if ('bound' in tolerance)
    return tolerance.bound === 'at most' ? computed <= expected : computed >= expected;
  const allowed = 'absolute' in tolerance ? tolerance.absolute : tolerance.relative * Math.abs(expected);
  return Math.abs(computed - expected) <= allowed;
}

type Part = Parameters<typeof solveInSlices>[1];
type Step<T> = AsyncGenerator<WorkProgress<never>, T, void>;

async function* solve(scenario: Scenario, part: Part): Step<ReturnType<typeof measure>> {
  try {
    const [run] = new Study(scenario).runs;
    yield* solveInSlices(run, part);
    return measure(run);
  } catch (error) {
    // The printed settings may be impossible, such as an unstable step.
    if (!(error instanceof InputError)) throw error;
    return { error: error.issues.map(({ path, message }) => `${path.at(-1)}: ${message}`).join(' ') };
  }
}

export async function* checkEntry(entry: PaperEntry): AsyncWork<EntryResult> {
  const cells = cellsOf(entry);
  const solved = new Map<string, ReturnType<typeof measure>>();
  const figures: CheckedFigure[] = [];

  async function* compute(cell: Cell, corrected: boolean, part: Part): Step<Computed> {
    const runs: Measured[] = [];
    for (const scenario of await scenariosOf(entry, cell, corrected)) {
      const key = JSON.stringify(scenario);
      const found = solved.get(key) ?? (yield* solve(scenario, part));
      solved.set(key, found);
      if ('error' in found) return found;
      runs.push(found);
    }
    return read(cell.column.read, cell.column.start ?? 0, runs[0], runs[1]);
  }
  const soFar = (): EntryResult => {
    const outcome = (['not-reproduced', 'corrected'] as const).find((bad) =>
      figures.some((figure) => figure.outcome === bad),
    );
    return {
      id: entry.id,
      outcome: outcome ?? 'reproduced',
      figures: [...figures],
      figureCount: cells.length,
    };
  };

  for (const [index, cell] of cells.entries()) {
    const { row, column, expected } = cell;
    const { tolerance } = column;
    const part = { index, count: cells.length, stage: `${row.label}, ${column.label}` };
    const computed = yield* compute(cell, false, part);
    const asPrinted = agrees(computed, expected, tolerance);
    const corrected =
      !asPrinted && (row.correction ?? entry.correction) ? yield* compute(cell, true, part) : undefined;
    const outcome = asPrinted
      ? 'reproduced'
      : agrees(corrected, expected, tolerance)
        ? 'corrected'
        : 'not-reproduced';
    figures.push({ row: row.label, column: column.label, expected, tolerance, computed, corrected, outcome });
    yield { fraction: (index + 1) / cells.length, stage: part.stage, partial: soFar() };
  }
  return soFar();
}
