import { expect, test } from 'vitest';
import frozen from '../../../tests/fixtures/stages-v1.json';
import { loadExample } from '../../catalog/examples';
import { resolveScenario } from '../../scenario/resolve';
import { SCENE_ROLES } from '../../scenario/stage';
import { rename } from '../editor/rename';
import { reshape } from '../editor/reshape';
import { motionOf } from './current';
import { castFor } from './guess';
import { leverOn, valueOf } from './mechanics';
import { stagingOf } from './staging';

async function unstaged(id, change = {}) {
  const scenario = await loadExample(id);
  return { ...scenario, stage: undefined, problem: { ...scenario.problem, ...change } };
}

test.each([
  ['pendulum', undefined, { kind: 'pendulum', angle: 'theta', zero: 'up' }],
  ['pendulum', ['omega', '-sin(theta) + u'], { kind: 'pendulum', angle: 'theta', zero: 'down' }],
  ['pendulum', ['u', 'cos(theta)'], { kind: 'particles' }],
  ['cart-pole', undefined, { kind: 'cart-pole', position: 'x', angle: 'theta', zero: 'up' }],
  ['minimum-time', ['v', '-2*x - v + u'], { kind: 'spring', position: 'x' }],
  ['double-integrator', undefined, { kind: 'mass', position: 'x1' }],
  ['dubins', undefined, { kind: 'car', x: 'x', y: 'y', heading: 'z' }],
  ['zermelo', undefined, { kind: 'car', x: 'x', y: 'y', heading: 'alpha' }],
  ['van-der-pol', undefined, { kind: 'particles' }],
  ['heat', undefined, undefined],
])('without a stage, %s with %j is seen as %j', async (id, dynamics, expected) => {
  expect(stagingOf(await unstaged(id, dynamics && { dynamics }))?.spec).toEqual(expected);
});

test.each(Object.keys(SCENE_ROLES))('a problem with one state can pick %s', async (kind) => {
  const scenario = await unstaged('logistic-map');
  const stage = castFor(kind, stagingOf(scenario).plant);
  expect(stagingOf({ ...scenario, stage }).spec.kind).toBe(kind);
});

test('a force points the way that the control pushes', async () => {
  const { cast, plant } = stagingOf(await unstaged('minimum-time', { dynamics: ['v', '-3*u'] }));
  expect(valueOf(leverOn(cast.position, plant).gain)).toBe(-3);
});

test('the current is what is left without the boat’s own speed', async () => {
  const place = new Map([['y', 2]]);
  const [across, up] = motionOf(stagingOf(await loadExample('zermelo'))).drift(place);
  expect(across).toBeCloseTo(-2, 12);
  expect(up).toBeCloseTo(0, 12);
  expect(Math.hypot(...motionOf(stagingOf(await loadExample('dubins'))).drift(place))).toBeCloseTo(0, 12);
});

test('roles follow a renamed state, and the stage goes with a state that it needs', async () => {
  const scenario = await loadExample('mountain-car');
  const renamed = rename(scenario, ['problem', 'states', 0, 'name'], 's');
  expect(renamed.stage).toEqual({ kind: 'hill', position: 's', height: 'sin(3*s)/3' });
  expect(reshape(scenario, 'state', [0]).stage).toEqual(scenario.stage);
  expect(reshape(scenario, 'state', [1]).stage).toBeUndefined();
});

test('a wrong role is refused by its name', async () => {
  const stage = { kind: 'pendulum', angle: 'thetta' };
  const [pendulum, heat] = await Promise.all(['pendulum', 'heat'].map(loadExample));
  expect(() => resolveScenario({ ...pendulum, stage })).toThrow(/stage\.angle.*theta/);
  expect(() => resolveScenario({ ...heat, stage })).toThrow(/own field/);
});

test.each(frozen)('the frozen stage %j is read whole', async (stage) => {
  const { cast } = stagingOf({ ...(await loadExample('cart-pole')), stage });
  expect(Object.keys(cast)).toEqual(Object.keys(stage).filter((key) => key !== 'kind' && key !== 'zero'));
});
