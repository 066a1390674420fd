import { expect } from 'vitest';
import { loadExample } from '../../src/catalog/examples';
import { finishedRun } from './solve';

/** A template example with other parameters and inputs. */
export async function posed(id, parameters = {}, inputs = {}) {
  const scenario = await loadExample(id);
  const { problem } = scenario;
  return {
    ...scenario,
    problem: {
      ...problem,
      parameters: { ...problem.parameters, ...parameters },
      inputs: { ...problem.inputs, ...inputs },
    },
  };
}

export const typed = (template, method, inputs) => ({
  version: 1,
  problem: { kind: 'template', template, inputs },
  runs: [{ method }],
});

/** The metrics of the scenario's method with these options, which must converge. */
export async function solved(scenario, options = {}) {
  const given = await scenario;
  const { metrics, iteration, status, error, warnings, figures } = (
    await finishedRun(given, given.runs[0].method, options)
  ).state();
  expect([status, error]).toEqual(['converged', undefined]);
  return { ...metrics, iteration, warnings, figures };
}
