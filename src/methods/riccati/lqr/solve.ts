import type { Vector } from '../../../model/model';
import { quadraticForm, zeros } from '../../../numerics/dense';
import type { Progress, Setting, Solver } from '../../method';
import { SolverFailure, type Solution } from '../../solution';
import { expansionPoint } from '../applicability';
import { designTimeVarying } from '../finite-horizon';
import { controlOf, displace, subtractGain, type LinearLaw } from '../linear-law';
import { designRegulator } from '../stationary';
import { approximationCaveats, stationaryCaveats } from './caveats';
import { gainHistory, lawFigures, lawMetrics, poleFigure, poleMetrics } from './figures';
import { solveLowRank } from './low-rank';
import { MOST_DENSE_STATES, takesLowRankPath } from './suitability';

export interface LqrSolution extends Solution {
  /** The feedback as data; for a finite horizon, that at time 0. */
  law: LinearLaw;
}

export function solve(setting: Setting): Solver<LqrSolution> {
  return setting.model.horizon.kind === 'finite' ? solveFinite(setting) : solveInfinite(setting);
}

function* solveInfinite(setting: Setting): Solver<LqrSolution> {
  const { model } = setting;
  if (takesLowRankPath(model)) {
    const outcome = yield* solveLowRank(setting);
    if (typeof outcome !== 'string') return outcome;
    if (model.stateCount > MOST_DENSE_STATES) throw new SolverFailure(outcome);
  }
  let progress: Progress = { iteration: 0 };
  const design = designRegulator(model);
  let step = design.next();
  for (; !step.done; step = design.next()) {
    if (step.value) progress = { iteration: progress.iteration + 1, residual: step.value.change };
    yield progress;
  }
  const { law, value, poles, residual } = step.value;
  return {
    law,
    value,
    control: controlOf(law),
    program: async () => (await import('../export')).stationaryProgram(law),
    converged: true,
    iterations: progress.iteration,
    residual: progress.residual,
    warnings: [...approximationCaveats(setting, law.equilibrium), ...stationaryCaveats(model, step.value)],
    metrics: { riccatiResidual: residual, ...poleMetrics(model, poles), ...lawMetrics(model, law) },
    figures: [...lawFigures(model, law), poleFigure(model, poles)],
  };
}

function* solveFinite(setting: Setting): Solver<LqrSolution> {
  const { model } = setting;
  const equilibrium = expansionPoint(model);
  const regulator = yield* designTimeVarying(model, equilibrium);
  const { horizon, gains, values, steps } = regulator;
  const z = new Float64Array(model.stateCount + 1);
  const gain = gains.matrices.at(-1) ?? zeros(model.controlCount, z.length);
  const law = { states: model.states, equilibrium, gain };
  const toGo = (t: number): number => horizon - (model.discrete ? Math.floor(t) : t);
  const warnings = approximationCaveats(setting, equilibrium);
  if (values.thinned) {
    warnings.push('To save memory V is kept at fewer times than the gain, and is rough except at t = 0.');
  }
  return {
    law,
    value(x: Vector, t: number): number {
      let sum = 0;
      displace(law, x, z);
      values.blend(toGo(t), (P, weight) => (sum += weight * quadraticForm(P, z)));
      return sum;
    },
    control(x: Vector, t: number, u: Vector): void {
      u.set(equilibrium.control);
      displace(law, x, z);
      if (steps > 0) gains.blend(toGo(t), (K, weight) => subtractGain(K, weight, z, u));
    },
    program: async () => (await import('../export')).scheduledProgram(model, law, regulator),
    converged: true,
    iterations: steps,
    warnings,
    metrics: lawMetrics(model, law),
    figures: [...lawFigures(model, law, ' at t = 0'), ...gainHistory(model, regulator)],
  };
}
