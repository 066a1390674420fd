/** Computes the figures of a paper entry, and sets them beside the expected ones. */
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { Study } from '../../study/study';
import { type AsyncWork, solveInSlices, type WorkProgress } from '../../study/work';
import { measure, type Measured, read } from './readings';
import { type Cell, cellsOf, correctionOf, scenariosOf } from './scenarios';
import type { PaperEntry, Tolerance, Variation } from './schema';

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
  /** With the stated correction, which is tried only if the printed settings fail somewhere. */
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

  const needed = new Set<Variation>();
  for (const [index, cell] of cells.entries()) {
    const { row, column, expected } = cell;
    const { tolerance } = column;
    const part = { index, count: cells.length, stage: `${row.label}, ${column.label}` };
    const computed = yield* compute(cell, false, part);
    const outcome = agrees(computed, expected, tolerance) ? 'reproduced' : 'not-reproduced';
    figures.push({ row: row.label, column: column.label, expected, tolerance, computed, outcome });
    const correction = correctionOf(entry, cell);
    if (correction && outcome === 'not-reproduced') needed.add(correction);
    // A correction that one figure needs binds all that it covers: none may pick the settings that suit it.
    for (const [k, figure] of figures.entries()) {
      if (figure.corrected !== undefined || !needed.has(correctionOf(entry, cells[k])!)) continue;
      const corrected = yield* compute(cells[k], true, part);
      const holds = agrees(corrected, figure.expected, figure.tolerance);
      figures[k] = { ...figure, corrected, outcome: holds ? 'corrected' : 'not-reproduced' };
    }
    yield { fraction: (index + 1) / cells.length, stage: part.stage, partial: soFar() };
  }
  return soFar();
}
