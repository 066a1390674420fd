/** Driven by the registry and the catalogue, so that a new method or example is covered as it is added. */
import { describe, expect, test } from 'vitest';
import { EXAMPLES, loadExample } from '../src/catalog/examples';
import { describeOptions } from '../src/methods/options';
import { METHODS, misfit } from '../src/methods/registry';
import { Random } from '../src/numerics/random';
import { InputError } from '../src/scenario/input-error';
import { Study } from '../src/study/study';
import { modelOf } from './support/models';
import { odeScenario } from './support/problems';
import { finishedRun, relativeError } from './support/solve';

/** The methods share this many runs in each of the two tests, so that the time holds as the registry grows. */
const RUNS = 30;
const RUNS_PER_METHOD = Math.max(1, Math.floor(RUNS / METHODS.length));
const SMALL = { nodes: 13, controls: 5 };
const SMALL_MESH = 17;
const SHORT_DURATION = 1;

/** On a coarse mesh, from one start, and briefly. */
function shrunk(scenario) {
  const { problem, starts } = scenario;
  const space = problem.space?.map((axis) => ({ ...axis, nodes: problem.space.length > 1 ? 9 : SMALL_MESH }));
  const { horizon } = problem;
  if (problem.kind === 'template') return scenario;
  const isLong = horizon.kind === 'finite' && horizon.time > SHORT_DURATION;
  return {
    ...scenario,
    problem: {
      ...problem,
      ...(space && { space }),
      ...(isLong && { horizon: { ...horizon, time: SHORT_DURATION } }),
    },
    starts: starts?.slice(0, 1),
    ...(problem.time !== 'discrete' && { duration: SHORT_DURATION }),
  };
}

const smallOptions = (method) =>
  Object.fromEntries(
    describeOptions(method).flatMap(({ name }) => (name in SMALL ? [[name, SMALL[name]]] : [])),
  );

/** Each pair has a stream of its own, so that a new example displaces at most one pair per method. */
const lotOf = (...ids) => new Random(...Array.from(ids.join(), (letter) => letter.charCodeAt(0))).uniform();

describe('a seeded sample of methods and examples', async () => {
  const examples = await Promise.all(
    EXAMPLES.filter(({ id }) => !id.endsWith('-paper')).map(async ({ id }) => {
      const scenario = shrunk(await loadExample(id));
      return { id, scenario, model: modelOf(scenario).model };
    }),
  );
  const pairs = METHODS.flatMap((method) =>
    examples
      .filter(({ model }) => !misfit(method, model))
      .toSorted((a, b) => lotOf(method.id, a.id) - lotOf(method.id, b.id))
      .slice(0, RUNS_PER_METHOD)
      .map(({ id, scenario }) => [
        method.id,
        id,
        { ...scenario, runs: [{ method: method.id, options: smallOptions(method) }] },
      ]),
  );

  test('holds every method', () =>
    expect(new Set(pairs.map(([method]) => method)).size).toBe(METHODS.length));

  test.each(pairs)(
    '%s on %s gives finite results or a named failure',
    async (_method, _example, scenario) => {
      let run;
      try {
        [run] = new Study(scenario).runs;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      await run.start();
      run.advance(Infinity);
      const { error, status, warnings, metrics } = run.state();
      if (error !== undefined) return expect(error).not.toMatch(/unexpectedly|NaN|undefined|^$/);
      if (status !== 'converged') expect(warnings).not.toEqual([]);
      expect(Object.values(metrics)).not.toContain(NaN);
      const flight = run.fly(0);
      if (!flight) return expect(scenario.starts ?? []).toEqual([]);
      expect([...warnings, ...flight.warnings].join()).not.toMatch(/NaN|undefined/);
      expect([...flight.states, ...flight.controls, flight.cost]).not.toContain(NaN);
      if (Number.isFinite(flight.cost)) return;
      expect(['diverged', 'infeasible']).toContain(flight.outcome);
      expect(flight.warnings).not.toEqual([]);
    },
  );
});

describe('on a linear-quadratic problem', () => {
  const box = ['x', 'y'].map((name) => ({ name, min: -2, max: 2 }));
  const scalar = (dynamics, fields, duration) =>
    odeScenario([dynamics], 'x^2 + u^2', [1], { states: box.slice(0, 1), ...fields }, duration);
  /** Hardest first, each with the solution of its Riccati equation, in closed form, at the start. */
  const problems = [
    [
      'a double integrator',
      odeScenario(['y', 'u'], 'x^2 + y^2 + u^2', [1, 0], { states: box }, 12),
      Math.sqrt(3),
    ],
    [
      'a discount',
      scalar('x + u', { horizon: { kind: 'infinite', discount: 1 } }, 10),
      (1 + Math.sqrt(5)) / 2,
    ],
    ['a finite horizon', scalar('u', { horizon: { kind: 'finite', time: 1 } }, 1), Math.tanh(1)],
    ['discrete time', scalar('x + u', { time: 'discrete' }, 30), (1 + Math.sqrt(5)) / 2],
  ];
  const cases = METHODS.filter(({ openLoop, family }) => !openLoop && family !== 'Baseline').flatMap(
    (method) =>
      problems
        .filter(([, scenario]) => !misfit(method, modelOf(scenario).model))
        .slice(0, RUNS_PER_METHOD)
        .map((problem) => [method.id, ...problem]),
  );

  test.each(cases)('%s meets the Riccati answer with %s', async (method, _, scenario, optimum) => {
    const run = await finishedRun(scenario, method);
    expect(run.state()).toMatchObject({ status: 'converged' });
    const { value, cost, outcome } = run.fly(0);
    expect(['settled', 'horizon']).toContain(outcome);
    expect(cost).toBeGreaterThan(optimum * (1 - 1e-4));
    expect(cost).toBeLessThan(optimum * 1.01);
    // V of a first-order scheme is further off than the cost of its feedback.
    if (value !== null) expect(relativeError(value, optimum)).toBeLessThan(0.05);
  });
});
