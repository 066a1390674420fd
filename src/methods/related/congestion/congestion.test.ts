import { expect, test } from 'vitest';
import { finishedRun } from '../../../../tests/support/solve';
import { posed, solved, typed } from '../../../../tests/support/templates';
import { crossing, drive, motion } from './driving';

const ENGINE = { push: 2, brake: 3, drag: 0 };
const total = (phases) => phases.reduce((sum, { time }) => sum + time, 0);

test.each([
  [0, 6, 10 / 3, 27.633333],
  [0.02, 6.988097, 3.031231, 27.813076],
])('a long road with the drag %d is pushed, cruised and braked', (drag, pushing, braking, time) => {
  const phases = crossing(500, 8, 20, 10, { ...ENGINE, drag });
  [phases[0].time, phases[2].time, total(phases)].forEach((value, k) =>
    expect(Math.abs(value - [pushing, braking, time][k])).toBeLessThan(1e-6),
  );
});

test('a short road has no cruise', () => {
  const phases = crossing(60, 8, 20, 10, ENGINE);
  expect(phases[1].speed).toBeCloseTo(14.913082, 6);
  expect(total(phases)).toBeCloseTo(5.094235, 5);
});

test('braking for a slow road begins two roads earlier', () => {
  const roads = [
    { length: 300, limit: 20 },
    { length: 20, limit: 20 },
    { length: 200, limit: 5 },
  ];
  const legs = drive(roads, 8, ENGINE);
  [17.327802, 19.675, 59.675].forEach((time, k) =>
    expect(total(legs.slice(0, k + 1).flat())).toBeCloseTo(time, 5),
  );
  legs.forEach((phases, k) =>
    phases.forEach((phase) => expect(motion(phase, 0, phase.time)[0]).toBeLessThan(roads[k].limit + 1e-9)),
  );
});

test('a car whose drag keeps it below the limit still covers the road', () => {
  const [phases] = drive([{ length: 400, limit: 20 }], 15, { ...ENGINE, drag: 0.2 });
  // From 15 the speed falls to 10, which gains 5/0.2 metres on a steady car.
  expect(total(phases)).toBeCloseTo(37.5, 2);
});

test('the traffic swings, unless jams hardly matter or the costs are averaged', async () => {
  const found = await solved(posed('roads-damped'));
  expect(found).toMatchObject({
    period: 2,
    arrival0: expect.closeTo(91.052, 2),
    arrival1: expect.closeTo(163.203, 2),
    arrival4: expect.closeTo(118.209, 1),
    arrival5: expect.closeTo(150.46, 1),
  });
  expect((await solved(posed('roads-swing'))).period).toBe(2);
  const mild = await solved(posed('roads-damped', { lambda: 1 }));
  expect(Math.abs(mild.arrival1 / mild.arrival0 - 1)).toBeLessThan(0.02);
  expect((await solved(posed('roads-damped'), { averaging: true })).arrival).toBeLessThan(100);
});

const triangle = (inputs) =>
  typed('roads', 'congestion', {
    cars: 20,
    lambda: 10,
    theta: 1,
    jam: 0.1,
    origin: 0,
    destination: 1,
    speed: 10,
    push: 2,
    brake: 3,
    junctions: [
      [0, 0],
      [600, 0],
      [300, 400],
      [0, 900],
    ],
    roads: [
      [0, 1, 10],
      [0, 2, 10],
      [2, 1, 10],
    ],
    ...inputs,
  });

test('on a typed triangle all cars swap between the road and the detour', async () => {
  expect(await solved(triangle({}))).toMatchObject({
    arrival0: expect.closeTo(60, 9),
    arrival1: expect.closeTo(100, 9),
    period: 2,
    peak: 20,
  });
});

test('a junction that no road reaches is named', async () => {
  expect((await finishedRun(triangle({ destination: 3 }), 'congestion')).state().error).toMatch(
    /No road leads car 0 from junction 0 to 3/,
  );
});
