import type { Setting } from '../../src/methods/method';
import { buildModel } from '../../src/model/build';
import { resolveScenario } from '../../src/scenario/resolve';
import { checkScenario } from '../../src/scenario/schema';

/** The model, starts, duration and seed of a scenario document. */
export function modelOf(document: unknown): Setting {
  const { problem, duration, seed } = resolveScenario(checkScenario(document));
  return { ...buildModel(problem), duration, seed };
}
