/** The runs that this worker has solved lately, so that a second question about one needs no second solve. */
import type { Scenario } from '../../scenario/document';
import type { Run } from '../../study/run';
import { Study } from '../../study/study';
import { solveInSlices, type WorkProgress } from '../../study/work';

const KEPT = { runs: 8, bytes: 300e6 };
const kept = new Map<string, Run>();

export function keep(scenario: Scenario, run: Run): void {
  if (!run.solution) return;
  kept.set(JSON.stringify(scenario), run);
  let bytes = [...kept.values()].reduce((sum, { plan }) => sum + plan.bytes, 0);
  for (const [key, old] of kept) {
    if (old === run || (kept.size <= KEPT.runs && bytes <= KEPT.bytes)) break;
    kept.delete(key);
    bytes -= old.plan.bytes;
  }
}

/** The first run of the scenario, finished. */
export async function* solved(scenario: Scenario): AsyncGenerator<WorkProgress<never>, Run, void> {
  const known = kept.get(JSON.stringify(scenario));
  if (known) return known;
  const [run] = new Study(scenario).runs;
  yield* solveInSlices(run, { index: 0, count: 1, stage: 'solving' });
  keep(scenario, run);
  return run;
}
