/** What the full-order paths say about SDRE itself. */
import { admit } from '../../../model/controls';
import { dot, rowOf, zeros } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { pontryagin } from '../../trajectory/pontryagin/method';
import { solve as solvePontryagin } from '../../trajectory/pontryagin/solve';
import { errorsOf, meanOf } from './errors';
import type { Course, Frame } from './march';
import type { Plant } from './plant';
import { fixedStep } from './stepping';

/** The largest (f₁ − f₂)·(y₁ − y₂)/‖y₁ − y₂‖² along the closed loops of the first two checked members. */
export function lipschitzMetrics(plant: Plant, reference: Frame[]): Record<string, number> {
  if (!(reference[0]?.states.rows > 1)) return {};
  const quotients = reference.map(({ states, controls }) => {
    const [apart, parting] = [states, plant.rates(states, controls)].map((M) =>
      rowOf(M, 0).map((value, i) => value - M.data[M.cols + i]),
    );
    return dot(parting, apart) / dot(apart, apart);
  });
  const oneSidedLipschitz = Math.max(...quotients);
  return Number.isFinite(oneSidedLipschitz) ? { oneSidedLipschitz } : {};
}

/**
 * The distance of the checked members' full-order paths from Pontryagin's. Both controls are held over the same
 * steps, so that the error of the steps cancels.
 */
export function* optimalityOf(
  { seed }: Task<object>,
  { plant, steps, duration }: Course,
  reference: Frame[],
  members: number,
): Solver<{ metrics: Record<string, number>; warnings: string[] }> {
  const { model } = plant;
  const none = (why: string): { metrics: Record<string, number>; warnings: string[] } => ({
    metrics: {},
    warnings: [`The distance from the optimum is left out: ${why}`],
  });
  if (reference.length === 0) return none('it needs full-order paths. Set "checks" to 1.');
  const refusal = pontryagin.whyNot(model);
  if (refusal) return none(`Pontryagin’s principle ${refusal}.`);

  const { state: rest } = plant.coefficients.point;
  let Y = reference[0].states;
  const stateOf = (k: number): Float64Array => rowOf(Y, k).map((value, i) => value + rest[i]);
  const starts = Array.from({ length: Y.rows }, (_, k) => stateOf(k));
  const setting = { model, starts, duration, seed };
  const options = pontryagin.fitOptions(setting, { tolerance: 1e-5, intervals: 256 });
  const solving = solvePontryagin({ ...setting, options });
  let next = solving.next();
  for (; !next.done; next = solving.next())
    yield { iteration: steps, stage: 'Pontryagin’s paths', fraction: next.value.fraction };
  const optimum = next.value;
  if (!optimum.converged) return none(`Pontryagin’s paths did not converge. ${optimum.warnings[0]}`);

  const laws = starts.map((start) => optimum.forStart!(start));
  const h = duration / steps;
  const advance = fixedStep(plant, h);
  const frames: Frame[] = [];
  for (let step = 0; frames.length < reference.length; step++) {
    const controls = zeros(Y.rows, model.controlCount);
    for (const [k, law] of laws.entries()) {
      law.control!(stateOf(k), step * h, rowOf(controls, k));
      admit(model.controls, rowOf(controls, k));
    }
    const frame = reference[frames.length];
    if (Math.round(frame.t / h) === step) frames.push({ ...frame, states: Y, controls });
    Y = advance({ Z: Y }, controls).Z;
    yield { iteration: step, stage: 'flying Pontryagin’s paths', fraction: step / steps };
  }
  const { state, control } = errorsOf(model, frames, reference, members);
  return {
    metrics: {
      stateGap: meanOf(state.mean),
      controlGap: meanOf(control.mean),
      frobeniusStateGap: meanOf(state.frobenius),
      frobeniusControlGap: meanOf(control.frobenius),
    },
    warnings: [],
  };
}
