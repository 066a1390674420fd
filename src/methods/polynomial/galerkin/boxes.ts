/** Designs on ever smaller boxes, and the choice among them. */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Setting, Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { type Design, judge, project, type Projection, type Verdict } from './design';
import type { Work } from './iteration';

const SHRINK = 0.6;
/** A smaller box must do better by this share, since it holds fewer states. */
const COST_MARGIN = 1e-3;
const PREDICTION_MARGIN = 1e-2;

export type Attempt = Design & Verdict;

export const sizeOf = ({ basis }: Projection): number => maxNorm(basis.widths);

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The largest box among those that do about best: by the cost paid, or in a game by how well V predicts it. */
function choose(attempts: Attempt[], isGame: boolean): Attempt {
  const passed = attempts.filter(({ fault }) => !fault);
  if (passed.length === 0) return attempts.findLast(({ converged }) => converged) ?? attempts.at(-1)!;
  const scores = passed.map(({ paid, predicted }) =>
    total(isGame ? paid.map((cost, k) => Math.abs(cost - predicted[k])) : paid),
  );
  const least = Math.min(...scores);
  const margin =
    (isGame ? PREDICTION_MARGIN : COST_MARGIN) * total(passed[scores.indexOf(least)].paid.map(Math.abs));
  return passed[scores.findIndex((score) => score <= least + margin)];
}

export interface Boxes {
  chosen: Attempt;
  tried: (Verdict & { size: number })[];
}

export function* tryBoxes(
  setting: Setting,
  work: Work,
  decay: number,
  solveOn: (projection: Projection, stage: string) => Solver<Design>,
): Solver<Boxes> {
  const { box, boxes, degree } = work.options;
  const { model, starts } = setting;
  const attempts: Attempt[] = [];
  for (let k = 0; k < boxes; k++) {
    const widths: Vector = Float64Array.from(
      model.states,
      (_, i) => SHRINK ** k * (Array.isArray(box) ? box[i] : box),
    );
    const projection = yield* project(work, degree, widths);
    if (!projection) continue;
    const design = yield* solveOn(
      projection,
      `${projection.basis.members.length} terms, L = ${brief(sizeOf(projection))}`,
    );
    const verdict = yield* judge(setting, work, design, decay);
    attempts.push({ ...design, ...verdict });
    // Without starts the boxes have nothing in common to be compared on.
    if (!verdict.fault && (work.problem.isLinear || starts.length === 0)) break;
  }
  if (attempts.length === 0)
    throw new SolverFailure(
      'The dynamics or the cost are not finite everywhere in the box about the rest point. Try a smaller "box".',
    );
  const chosen = choose(attempts, model.disturbances !== undefined);
  if (Number.isNaN(chosen.change))
    throw new SolverFailure(
      'The policy iteration met a singular system. Try a smaller "box", a lower degree, or the other first policy.',
    );
  return {
    chosen,
    tried: attempts.map((one) => ({
      size: sizeOf(one),
      fault: one.fault,
      paid: one.paid,
      predicted: one.predicted,
    })),
  };
}
