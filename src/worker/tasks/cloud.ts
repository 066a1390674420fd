import type { Scenario } from '../../scenario/document';
import { type Cloud, flyCloud } from '../../study/cloud';
import type { AsyncWork } from '../../study/work';
import { solved } from './solved';

export async function* cloud(request: {
  scenario: Scenario;
  count: number;
  duration: number;
}): AsyncWork<Cloud> {
  return yield* flyCloud(yield* solved(request.scenario), request.count, request.duration);
}
