import { expect, test, vi } from 'vitest';
import { loadExample } from '../catalog/examples';
import type { Scenario } from '../scenario/document';
import { breathe } from './breathe';
import type { Report, SessionEvent } from './protocol';
import { Session } from './session';

const LOOK = { run: 0, start: 0, axes: [0, 1], time: 0 };

async function setUp() {
  const scenario: Scenario = {
    ...(await loadExample('van-der-pol')),
    runs: [{ method: 'value-iteration', options: { nodes: 21 } }],
  };
  const events: SessionEvent[] = [];
  const session = new Session();
  session.connect((event) => void events.push(event));
  const reports = (id: number) =>
    events.filter((event): event is Report => event.kind === 'report' && event.id === id);
  const state = (id: number) =>
    reports(id)
      .flatMap(({ states }) => states)
      .at(-1)!.state;
  async function solve(id: number, next: Scenario, lineage = 0) {
    await session.open({ id, lineage, scenario: next }, LOOK, false);
    await vi.waitUntil(() => reports(id).at(-1)?.complete, { timeout: 60_000 });
    return { state: state(id), flight: reports(id).flatMap(({ flights }) => flights)[0].flight };
  }
  return { scenario, events, session, reports, state, solve };
}

test('a moved start is flown without solving again', async () => {
  const { scenario, solve } = await setUp();
  const first = await solve(1, scenario);
  const moved = await solve(2, { ...scenario, starts: [[-0.5, 0.25]] });
  expect(moved.state.seconds).toBe(first.state.seconds);
  expect([...moved.flight.states.subarray(0, 2)]).toEqual([-0.5, 0.25]);
});

test('a changed problem is warm-started within a lineage only', async () => {
  const { scenario, solve } = await setUp();
  const changed = { ...scenario, problem: { ...scenario.problem, parameters: { mu: 0.9 } } };
  await solve(1, scenario);
  const warm = await solve(2, changed);
  const cold = await solve(3, changed, 1);
  expect([warm.state.warmStarted, cold.state.warmStarted]).toEqual([true, false]);
  expect(warm.flight.value).toBeCloseTo(cold.flight.value!, 2);
});

test('a refused job leaves the last study open', async () => {
  const { scenario, session, events, solve } = await setUp();
  await solve(1, scenario);
  await session.open(
    { id: 2, lineage: 0, scenario: { ...scenario, runs: [{ method: 'guessing' }] } },
    LOOK,
    false,
  );
  expect(events.at(-1)).toMatchObject({ kind: 'refused', id: 2, issues: [{ path: ['runs', 0, 'method'] }] });
  expect(session.fly(1, [1, 0])?.[0]?.cost).toBeGreaterThan(0);
  expect(session.fly(2, [1, 0])).toBeUndefined();
});

test('a paused job moves one iteration per step, and not at all once cancelled', async () => {
  const { scenario, session, state } = await setUp();
  await session.open({ id: 1, lineage: 0, scenario }, LOOK, true);
  expect(state(1).hasValue).toBe(false);
  // The first step shows the initial guess.
  for (const iteration of [0, 1, 2]) {
    await session.step();
    expect(state(1)).toMatchObject({ iteration, hasValue: true });
  }
  await session.cancel();
  await session.step();
  expect(state(1).iteration).toBe(2);
});

test('nothing is reported of a job once the next has opened', async () => {
  const { scenario, session, events, solve } = await setUp();
  const slow = {
    ...scenario,
    runs: [{ method: 'value-iteration', options: { nodes: 101, stepRatio: 0.01 } }],
  };
  await session.open({ id: 1, lineage: 0, scenario: slow }, LOOK, false);
  await solve(2, scenario, 1);
  const ids = events.map(({ id }) => id);
  expect(ids).toEqual(ids.toSorted((a, b) => a - b));
});

test('a flight gives way between its steps, and a cancel ends a dragged one', async () => {
  const { scenario, session, solve } = await setUp();
  await solve(1, scenario);
  const [whole] = session.fly(1, [1, 0]);
  // On this clock every step outlasts a slice.
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 25));
  try {
    expect((await session.flyInSlices(1, [1, 0]))[0].cost).toBe(whole.cost);
    const dragged = session.flyInSlices(1, [1, 0]);
    await session.cancel();
    expect(await dragged).toBeUndefined();
  } finally {
    clock.mockRestore();
  }
});

test('a job is cancelled in mid-flight', async () => {
  const { session } = await setUp();
  const scenario = await loadExample('sdre-oscillator');
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 25));
  try {
    const solved = new Promise((resolve) => {
      const flights = [];
      session.connect((report) => {
        flights.push(...report.flights);
        if (report.states.some(({ state }) => state.status === 'converged')) resolve(flights);
      });
    });
    await session.open(
      { id: 1, lineage: 0, scenario: { ...scenario, runs: [{ method: 'lqr' }] } },
      LOOK,
      false,
    );
    const flights = await solved;
    for (let slice = 0; slice < 5; slice++) await breathe();
    await session.cancel();
    expect(flights).toEqual([]);
  } finally {
    clock.mockRestore();
  }
});
