import type { Scenario } from '../../scenario/document';
import { type Candidate, type ComparisonPlan, planComparison } from '../../study/compare/candidates';
import { type ValueSlice, valueSlice } from '../../study/compare/difference';
import type { Guide } from '../../study/compare/guide';
import { type Row, runCandidate } from '../../study/compare/row';
import { type SuccessMap, successMap } from '../../study/compare/success-map';
import type { AsyncWork } from '../../study/work';
import type { AboutRun } from './check';
import { keep, solved } from './solved';

export async function* plan({ scenario }: { scenario: Scenario }): AsyncWork<ComparisonPlan> {
  yield { fraction: 0 };
  return planComparison(scenario);
}

export async function* row({ candidate, guide }: { candidate: Candidate; guide?: Guide }): AsyncWork<Row> {
  const work = runCandidate(candidate, guide);
  let next = await work.next();
  for (; !next.done; next = await work.next())
    yield { fraction: next.value.fraction, stage: next.value.stage, waiting: next.value.waiting };
  if (next.value.run) keep(candidate.scenario, next.value.run);
  return next.value.row;
}

export async function* success({ scenario, request }: AboutRun): AsyncWork<SuccessMap> {
  return yield* successMap(yield* solved(scenario), request);
}

export async function* slice({ scenario, request }: AboutRun): AsyncWork<ValueSlice> {
  return yield* valueSlice(yield* solved(scenario), request);
}
