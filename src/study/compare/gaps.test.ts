import { expect, test } from 'vitest';
import { rankPayments } from './gaps';

const paid = (cost, outcome = 'settled', more = {}) => ({ cost, outcome, ...more });

test('gaps are shares of the best cost, and ties share a rank', () => {
  const standings = rankPayments(
    [paid(2.008), paid(2), paid(2 + 1e-9), undefined, paid(Infinity, 'diverged')],
    false,
  );
  expect(standings.map(({ rank }) => rank)).toEqual([3, 1, 1, null, null]);
  expect(standings[0].sentence).toBe('pays 0.4% more than the best trajectory found');
  expect(standings[4].gap).toBe(Infinity);
});

test('a truncated run never wins, and gives a lower bound at most', () => {
  const cut = (cost, isBound) => paid(cost, 'truncated', { isBound });
  const [cheap, best, dear, unknown] = rankPayments(
    [cut(1, true), paid(2), cut(3, true), cut(3, false)],
    false,
  );
  expect([cheap.rank, cheap.gap, best.rank, unknown.gap]).toEqual([null, null, 1, null]);
  expect(dear).toMatchObject({
    rank: null,
    gap: 0.5,
    atLeast: true,
    sentence: expect.stringMatching(/at least 50%/),
  });
  expect(rankPayments([cut(1, true)], false)[0].rank).toBeNull();
});

test('a near miss of the target does not beat an arrival', () => {
  const near = paid(0.9, 'target', { nearMiss: true });
  expect(rankPayments([near, paid(1, 'target')], false).map(({ rank }) => rank)).toEqual([null, 1]);
  expect(rankPayments([near], false)[0].rank).toBe(1);
});

test('a reward, a negative cost and a cost of 0', () => {
  expect(rankPayments([paid(8), paid(10)], true)[0].sentence).toMatch(/^earns 20% less/);
  expect(rankPayments([paid(-8), paid(-10)], false)[0].gap).toBeCloseTo(0.2, 12);
  expect(rankPayments([paid(0.25), paid(0)], false)[0]).toMatchObject({ rank: 2, gap: null, excess: 0.25 });
});

test('a run that met no opponent does not win a game', () => {
  const standings = rankPayments(
    [
      { cost: 1, outcome: 'horizon', unopposed: true },
      { cost: 2, outcome: 'horizon' },
    ],
    false,
  );
  expect(standings.map(({ rank }) => rank)).toEqual([null, 1]);
});
