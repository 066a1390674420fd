import { nameIssues } from './declarations';
import type { Scenario } from './document';
import { FieldReader } from './field-reader';
import { LIMITS } from './limits';
import { withDelays } from './resolve-delays';
import { resolveLinear, resolveOde } from './resolve-finite';
import { resolvePde } from './resolve-pde';
import { resolveTemplate } from './resolve-template';
import type { ResolvedProblem, ResolvedScenario } from './resolved';
import { checkScenario } from './schema';
import { resolveSliders } from './sliders';
import { resolveCast } from './stage';

const DEFAULT_DURATION = 20;
const DEFAULT_SEED = 1;

/** Evaluates constants and parses formulas. Throws one `InputError` with everything that is wrong. */
export function resolveScenario(given: Scenario): ResolvedScenario {
  // A scenario built by a form has met no reader, and must pass the same limits.
  const scenario = checkScenario(given);
  const reader = new FieldReader(scenario.problem);
  reader.collect(nameIssues(scenario.problem));
  // Formulas cannot be judged while it is unclear what their names stand for.
  reader.throwIssues();

  const sliders = resolveSliders(scenario.problem, reader);
  reader.countFamilies();
  const problem = resolveProblem(scenario, reader);
  const fallback = problem.horizon.kind === 'finite' ? problem.horizon.time : DEFAULT_DURATION;
  const duration =
    scenario.duration === undefined
      ? fallback
      : reader.positive(['duration'], scenario.duration, LIMITS.duration);
  const cast = resolveCast(scenario, reader);
  reader.throwIssues();
  return { problem, sliders, cast, duration, seed: scenario.seed ?? DEFAULT_SEED };
}

function resolveProblem(scenario: Scenario, reader: FieldReader): ResolvedProblem {
  const { problem, starts = [] } = scenario;
  switch (problem.kind) {
    case 'ode':
      return withDelays(problem, resolveOde(problem, starts, reader), reader);
    case 'linear':
      return resolveLinear(problem, starts, reader);
    case 'template':
      return resolveTemplate(problem, scenario, reader);
    case 'pde':
      return resolvePde(problem, starts, reader);
  }
}
