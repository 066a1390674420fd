/** The gaps of some flights from one start, against an open-loop optimum that starts from the best of them. */
import type { Scenario } from '../../scenario/document';
import type { Flight } from '../results';
import { Study } from '../study';
import { type AsyncWork, solveInSlices } from '../work';
import { paymentOf, rankPayments, type Standing } from './gaps';
import { bestGuide, guideSolution } from './guide';

export interface YardstickRequest {
  scenario: Scenario;
  /** An open-loop method that fits. */
  method: string;
  start: number;
  /** One for each run. */
  flights: (Flight | undefined)[];
}

export interface Gaps {
  /** The last is the yardstick's own. */
  standings: Standing[];
  converged: boolean;
}

export async function* measureGaps({ scenario, method, start, flights }: YardstickRequest): AsyncWork<Gaps> {
  const [run] = new Study({ ...scenario, runs: [{ method }], starts: [scenario.starts![start]] }).runs;
  const { model } = run.setting;
  const maximize = model.sign < 0;
  const rows = flights.map((flight) => ({ starts: flight ? [{ ...paymentOf(model, flight), flight }] : [] }));
  const guide = bestGuide(rows, maximize);
  const guides = guide && [guideSolution(run.setting, guide)];
  yield* solveInSlices(run, { index: 0, count: 1, stage: 'solving' }, { guides });
  const own = run.fly(0);
  const payments = [...rows.map(({ starts }) => starts.at(0)), own && paymentOf(model, own)];
  return { standings: rankPayments(payments, maximize), converged: run.solution?.converged ?? false };
}
