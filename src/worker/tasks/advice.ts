import { METHODS, misfit } from '../../methods/registry';
import { buildModel } from '../../model/build';
import type { Problem } from '../../scenario/document';
import { resolveScenario } from '../../scenario/resolve';
import { proposeMethod } from '../../study/proposal';
import type { StudySummary } from '../../study/results';
import type { AsyncWork } from '../../study/work';

export type Advice = Pick<StudySummary, 'methods' | 'proposal'>;

/** Which methods take a problem, and which is proposed. Nothing is solved. */
export async function* advice(request: { problem: Problem; needsFeedback: boolean }): AsyncWork<Advice> {
  yield { fraction: 0 };
  const { problem } = resolveScenario({
    version: 1,
    problem: request.problem,
    runs: [{ method: 'uncontrolled' }],
  });
  const { model } = buildModel(problem);
  const isUnwanted = ({ openLoop }: (typeof METHODS)[number]): boolean =>
    request.needsFeedback && openLoop === true;
  const methods = METHODS.map((method) => ({
    id: method.id,
    whyNot: isUnwanted(method) ? 'gives a path from each start, and no feedback' : misfit(method, model),
  }));
  const candidates = methods.filter((_, k) => !isUnwanted(METHODS[k]));
  return { methods, proposal: proposeMethod(model, candidates) };
}
