import type { Scenario, StageSpec } from '../../scenario/document';
import { resolveScenario } from '../../scenario/resolve';
import type { Cast } from '../../scenario/stage';
import { guessFlock, guessStage, guessZero } from './guess';
import type { Plant } from './mechanics';

export interface Staging {
  spec: StageSpec;
  cast: Cast;
  plant: Plant;
  /** The flock that the problem's families suggest. */
  flock?: StageSpec;
  /** Where the angle 0 points, in degrees clockwise from up. */
  zero: number;
}

/** The scenario's own scene or a guessed one. A PDE has none. */
export function stagingOf(scenario: Scenario): Staging | undefined {
  if (scenario.problem.kind === 'pde') return undefined;
  const resolved = resolveScenario(scenario);
  const plant = resolved.problem as Plant;
  const flock = guessFlock(scenario.problem);
  const spec = scenario.stage ?? flock ?? guessStage(plant);
  const isGuessed = !scenario.stage && spec.kind !== 'particles';
  const { cast } = isGuessed ? resolveScenario({ ...scenario, stage: spec }) : resolved;
  const isDown = 'angle' in spec && (spec.zero ?? guessZero(plant, spec.angle)) === 'down';
  return { spec, cast, plant, flock, zero: isDown ? 180 : 0 };
}
