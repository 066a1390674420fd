import { evaluate } from '../../formula/evaluate';
import { variablesOf } from '../../formula/tree';
import type { Scenario } from '../../scenario/document';
import { resolveScenario } from '../../scenario/resolve';
import type { StudySummary } from '../../study/results';

export interface PendulumSpec {
  /** The index of the angle among the states. */
  angle: number;
  zero: 'up' | 'down';
}

/** The angle's index, if the problem is one full-turn angle and its rate. */
function inferredAngle({ problem }: Scenario, { states }: StudySummary): number {
  if (problem.kind !== 'ode' || states.length !== 2) return -1;
  return states.findIndex(({ periodic, min, max }, k) => {
    const rate = states[1 - k];
    const isAngle = periodic && Math.abs(max - min - 2 * Math.PI) < 0.02;
    return isAngle && !rate.periodic && String(problem.dynamics[k]).trim() === rate.name;
  });
}

/** The scenario's own pendulum, or one that its equations suggest. */
export function findPendulum(scenario: Scenario, summary: StudySummary): PendulumSpec | undefined {
  const { stage } = scenario;
  const angle = stage
    ? summary.states.findIndex(({ name }) => name === stage.angle)
    : inferredAngle(scenario, summary);
  return angle < 0 ? undefined : { angle, zero: stage?.zero ?? inferredZero(scenario, summary, angle) };
}

/** Gravity pulls towards the angle 0 when that is down: the acceleration then falls as the angle grows. */
function inferredZero(scenario: Scenario, { states }: StudySummary, angle: number): PendulumSpec['zero'] {
  const { problem } = resolveScenario(scenario);
  if (problem.kind !== 'ode' || states.length !== 2) return 'up';
  const acceleration = problem.dynamics[1 - angle];
  const at = (value: number): number =>
    evaluate(
      acceleration,
      new Map([...variablesOf(acceleration)].map((name) => [name, name === states[angle].name ? value : 0])),
    );
  return at(Math.PI / 2) < at(-Math.PI / 2) ? 'down' : 'up';
}
