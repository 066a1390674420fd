/** Scenarios that differ a little from a given one. */
import type { Constant, RunSpec, Scenario } from '../scenario/document';
import { type FieldPath, InputError } from '../scenario/input-error';
import { didYouMean, quote } from '../scenario/issues';

/** `blame` names the field of the request that holds an unknown parameter. */
export function withParameters(
  scenario: Scenario,
  values: Record<string, Constant>,
  blame: (name: string) => FieldPath,
): Scenario {
  const parameters = { ...scenario.problem.parameters };
  const known = Object.keys(parameters);
  for (const [name, value] of Object.entries(values)) {
    if (!known.includes(name)) {
      const advice = didYouMean(name, known) || ` It has ${known.join(', ') || 'none'}.`;
      throw InputError.at(blame(name), `The problem has no parameter ${quote(name)}.${advice}`);
    }
    parameters[name] = value;
  }
  return { ...scenario, problem: { ...scenario.problem, parameters } };
}

export function runSpecOf({ runs }: Scenario, index: number): RunSpec {
  if (runs[index]) return runs[index];
  throw InputError.at(['run'], `This must be from 0 to ${runs.length - 1}, not ${index}.`);
}
