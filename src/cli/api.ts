/** All that the package exports. What its types import is listed in tsconfig.api.json, and ends in .js as Node wants. */
import type { Constant, Scenario } from '../scenario/document.js';
import { checkScenario } from '../scenario/schema';
import { solveScenario } from '../study/report';
import type { Report } from '../study/report-format.js';
import { withParameters } from '../study/variation';
import { loadSource } from './source';

export { InputError } from '../scenario/input-error.js';
export type { Report, Scenario };

export interface SolveOptions {
  /** New values of the problem's parameters: numbers, or constant formulas such as "pi/2". */
  set?: Record<string, Constant>;
  /** Called about ten times a second. `run` is an index; `fraction`, from 0 to 1, is absent where it is unknown. */
  onProgress?(progress: { run: number; method: string; iteration: number; fraction?: number }): void;
}

/**
 * Solves every run of a scenario, and simulates it from every start. A string is an example's id, a link or a
 * file's path. Rejects with `InputError` for bad input; a run that fails has an `error` in the report.
 */
export async function solve(source: Scenario | string, options: SolveOptions = {}): Promise<Report> {
  const { set, onProgress } = options;
  const given = typeof source === 'string' ? await loadSource(source) : checkScenario(source);
  const scenario = set ? checkScenario(withParameters(given, set, (name) => ['set', name])) : given;
  return solveScenario(scenario, ({ method, iteration, fraction }, run) =>
    onProgress?.({ run, method, iteration, fraction }),
  );
}
