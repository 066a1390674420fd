import { expect, test } from 'vitest';
import { z } from 'zod';
import { EXAMPLES, loadExample } from '../catalog/examples';
import { checkScenario } from '../scenario/schema';
import { scenarioJsonSchema } from './json-schema';

const validator = z.fromJSONSchema(JSON.parse(JSON.stringify(scenarioJsonSchema())));
const problem = {
  kind: 'linear',
  A: '[0 1; 0 0]',
  B: [[0], [1]],
  Q: '[1 0; 0 1]',
  R: [[1]],
  horizon: { kind: 'infinite' },
};
const scenario = { version: 1, problem, runs: [{ method: 'lqr' }] };

test('every example fits the JSON Schema', async () => {
  for (const { id } of EXAMPLES) expect(validator.safeParse(await loadExample(id)).success, id).toBe(true);
});

test('a file may name its schema, and give a matrix as text', () => {
  const named = { $schema: './scenario.schema.json', ...scenario };
  expect(validator.safeParse(named).success).toBe(true);
  expect(checkScenario(named)).toEqual(checkScenario(scenario));
});

test.each([
  { durration: 1 },
  { runs: [{ method: 'lqrr' }] },
  { runs: [{ method: 'value-iteration', options: { nodes: 'many' } }] },
  { problem: { ...problem, parameters: { a: true } } },
])('it refuses %j', (change) => {
  expect(validator.safeParse({ ...scenario, ...change }).success).toBe(false);
});
