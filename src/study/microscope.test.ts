import { describe, expect, test } from 'vitest';
import { odeScenario } from '../../tests/support/problems';
import { finishedRun } from '../../tests/support/solve';
import { loadExample } from '../catalog/examples';
import { Microscope, type Specimen } from './microscope';
import { Reel } from './microscope-reel';

const discounted = { horizon: { kind: 'infinite', discount: 0.5 } };
const bounded = { controls: [{ name: 'u', min: -1, max: 1 }], ...discounted };
const box = (names) => names.map((name) => ({ name, min: -1, max: 1 }));

async function microscopeOn(scenario, method, options, previous?) {
  const run = await finishedRun(scenario, method, options, previous);
  const microscope = (await Microscope.of(run))!;
  const look = (focus) => microscope.examine({ start: 0, time: 0, axes: [0, 1], ...focus }) as Specimen;
  return { run, look };
}

const example = (id) => () => loadExample(id);
const CASES = {
  'one state and no bounds': [() => odeScenario(['u'], 'x^2 + u^2', [1], discounted), 21, [2]],
  maximising: [() => odeScenario(['u'], '3 - x^2 - u^2', [1], { ...bounded, sense: 'maximize' }), 21, [2]],
  'discrete time': [example('logistic-map'), 41, [0.4]],
  'a periodic seam': [example('pendulum'), 21, [-3.14, -2]],
  'minimum time': [example('minimum-time'), 21, [0.2, -0.4]],
  'four states and two controls': [
    () =>
      odeScenario(['y', 'u', 'w', 'v'], 'x^2 + z^2 + u^2 + v^2', [0.5, 0, 0.5, 0], {
        ...discounted,
        states: box(['x', 'y', 'z', 'w']),
        controls: box(['u', 'v']),
      }),
    5,
    [0.5, -0.5, 0.5, -0.5],
  ],
};

describe.each(Object.entries(CASES))('%s', (_name, [load, nodes, point]) => {
  test('the best total is the next iterate of value iteration, and its terms add up', async () => {
    const { look } = await microscopeOn(await load(), 'value-iteration', {
      nodes,
      maxIterations: 12,
      polish: 0,
    });
    for (const iteration of [8, 5, 7]) {
      const { update, next } = look({ point, iteration });
      const { best, kruzhkovScale: s, discount } = update;
      expect(update.anchor).toBeUndefined();
      expect(best.total).toBeCloseTo(look({ point, iteration: iteration + 1 }).update.before, 12);
      expect(update.after).toBe(next);
      expect(best.outside).toBe(false);

      const mean = (of) => best.corners.reduce((sum, corner) => sum + corner.weight * of(corner), 0);
      const future = s
        ? -s * Math.log(mean(({ value }) => Math.exp(-value / s)))
        : mean(({ value }) => value);
      expect(best.cost + discount * future).toBeCloseTo(best.total, 9);
      best.foot.forEach((x, k) => expect(mean((corner) => corner.point[k])).toBeCloseTo(x, 9));
      const sign = _name === 'maximising' ? -1 : 1;
      for (const { total } of update.candidates)
        expect(sign * total).toBeGreaterThanOrEqual(sign * best.total - 1e-12);
    }
  });
});

test('the foot is an Euler step, across a seam and beyond the grid too', async () => {
  const { look } = await microscopeOn(await loadExample('pendulum'), 'accelerated-policy-iteration', {
    nodes: 21,
    margin: 0,
  });
  const { tried, step } = look({ point: [-Math.PI, -2], control: [7] }).update;
  expect(tried).toMatchObject({ control: [0.5], wrapped: true, outside: false });
  expect(tried!.foot[0]).toBeCloseTo(-Math.PI - 2 * step, 12);
  expect(tried!.foot[1]).toBeCloseTo(-2 + step * (0.2 + 0.5), 12);
  expect(look({ point: [1.5, 4], control: [0.5] }).update.tried!.outside).toBe(true);
});

test.each(['policy-iteration', 'accelerated-policy-iteration'])(
  '%s ends at a fixed point',
  async (method) => {
    const { run, look } = await microscopeOn(await loadExample('van-der-pol'), method, { nodes: 33 });
    const final = look({ point: [1, 1] });
    expect(final.last).toBe(run.solution!.iterations);
    expect(final.update.after).toBeCloseTo(final.update.before, 3);
    expect(look({ point: [1, 1], iteration: final.last - 1 }).next).toBe(final.update.before);
    expect(look({ iteration: 0 }).nodes).toEqual(method === 'policy-iteration' ? [33, 33] : [9, 9]);
  },
);

test('a finite horizon is scrubbed in time, and reads the terminal cost last', async () => {
  const { run, look } = await microscopeOn(await loadExample('deadline'), 'value-iteration', { nodes: 21 });
  for (const wanted of [0, 1, 2]) {
    const { update, time } = look({ point: [1, -0.4], time: wanted });
    expect(update.after).toBeCloseTo(run.solution!.value!(Float64Array.from(update.node), time!), 5);
  }
  const { node, before } = look({ point: [1, -0.4], time: 2 }).update;
  expect(before).toBeCloseTo(5 * (node[0] ** 2 + node[1] ** 2), 5);
});

test('a warm-started run is replayed from a cold start', async () => {
  const scenario = CASES['one state and no bounds'][0]();
  const cold = await microscopeOn(scenario, 'value-iteration', { nodes: 21 });
  const warm = await microscopeOn(scenario, 'value-iteration', { nodes: 21 }, cold.run);
  expect(warm.run.solution!.iterations).toBeLessThan(cold.run.solution!.iterations);
  expect(warm.look({ iteration: 3 })).toEqual(cold.look({ iteration: 3 }));
});

test('a reel with room for four iterates gives the same ones in any order', async () => {
  const { run } = await microscopeOn(CASES.maximising[0](), 'value-iteration', {
    nodes: 21,
    maxIterations: 12,
  });
  const solve = await run.plan.method.load();
  const begin = () => solve({ ...run.setting, options: run.plan.options });
  const [small, large] = [new Reel(begin, 4 * 8 * run.solution!.lens!.stored().length), new Reel(begin)];
  large.seek(Infinity, Infinity);
  for (const k of [9, 2, 12, 3, 0, 11]) {
    small.seek(k, Infinity);
    expect(small.stills.get(k)!.stored).toEqual(large.stills.get(k)!.stored);
    expect(small.stills.size).toBeLessThanOrEqual(4);
  }
});

test('a target node is said to be given, and LQR has nothing to show', async () => {
  const { look } = await microscopeOn(await loadExample('minimum-time'), 'value-iteration', { nodes: 21 });
  expect(look({ point: [0, 0] }).update).toMatchObject({ anchor: 'target', before: 0 });
  expect(await Microscope.of(await finishedRun(await loadExample('deadline'), 'lqr'))).toBeUndefined();
});
