import type { Scenario } from '../../scenario/document';
import {
  type ConvergenceRequest,
  type ConvergenceStudy,
  convergenceStudy,
} from '../../study/check/convergence';
import { type ResidualMap, residualMap } from '../../study/check/residual';
import { type Sweep, sweepParameter, type SweepRequest } from '../../study/check/sweep';
import { timeRuns, type Timing, type TimingRequest } from '../../study/check/timing';
import { type TrueErrorMap, trueErrorMap } from '../../study/check/true-error';
import type { ScanRequest } from '../../study/scan';
import type { StressRequest } from '../../study/stress/request';
import { stress, type StressResult } from '../../study/stress/stress';
import type { AsyncWork } from '../../study/work';
import { solved } from './solved';

/** A question about the first run of a scenario. */
export interface AboutRun<Request = ScanRequest> {
  scenario: Scenario;
  request: Request;
}

export async function* residual({ scenario, request }: AboutRun): AsyncWork<ResidualMap> {
  return yield* residualMap(yield* solved(scenario), request);
}

export async function* trueError({ scenario, request }: AboutRun): AsyncWork<TrueErrorMap> {
  return yield* trueErrorMap(yield* solved(scenario), request);
}

export function convergence({
  scenario,
  request,
}: AboutRun<ConvergenceRequest>): AsyncWork<ConvergenceStudy> {
  return convergenceStudy(scenario, request);
}

export function sweep({ scenario, request }: AboutRun<SweepRequest>): AsyncWork<Sweep> {
  return sweepParameter(scenario, request);
}

export function timing({
  scenario,
  request,
}: {
  scenario: Scenario;
  request: TimingRequest;
}): AsyncWork<Timing> {
  return timeRuns(scenario, request);
}

export async function* stressed({ scenario, request }: AboutRun<StressRequest>): AsyncWork<StressResult> {
  return yield* stress(scenario, yield* solved(scenario), request);
}
