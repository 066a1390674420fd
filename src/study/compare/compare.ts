/** A whole comparison on one thread. A host with several workers calls the same parts itself. */
import type { Scenario } from '../../scenario/document';
import type { AsyncWork } from '../work';
import { type ComparisonPlan, planComparison } from './candidates';
import { bestGuide } from './guide';
import { type Row, runCandidate } from './row';

export interface Comparison extends Omit<ComparisonPlan, 'candidates'> {
  /** In the order of their `run`. */
  rows: Row[];
}

export async function* compareAll(scenario: Scenario): AsyncWork<Comparison> {
  const { candidates, unfit, maximize } = planComparison(scenario);
  const rows: Row[] = [];
  const soFar = (): Comparison => ({ rows: rows.toSorted((a, b) => a.run - b.run), unfit, maximize });
  for (const candidate of candidates.toSorted((a, b) => Number(a.openLoop) - Number(b.openLoop))) {
    const work = runCandidate(candidate, bestGuide(rows, maximize));
    const stage = candidate.title;
    let next = await work.next();
    for (; !next.done; next = await work.next()) {
      yield { fraction: (rows.length + next.value.fraction) / candidates.length, stage };
    }
    rows.push(next.value.row);
    yield { fraction: rows.length / candidates.length, stage, partial: soFar() };
  }
  return soFar();
}
