/** Cart-pole, mountain car and Zermelo navigation, each against a reference that shares no code with its solver. */
import { expect, test } from 'vitest';
import { loadExample } from '../src/catalog/examples';
import { Study } from '../src/study/study';

async function flights(id, change = {}) {
  const flown = [];
  for (const run of new Study({ ...(await loadExample(id)), ...change }).runs) {
    await run.start();
    run.advance(Infinity);
    flown.push(run.fly(0));
  }
  return flown;
}

function bisect(f, low, high) {
  for (let k = 0; k < 60; k++) {
    const middle = (low + high) / 2;
    if (f(middle) > 0 === f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

/** In the current (−y, 0), tan(heading) grows at rate 1, and the boat meets the disc head on. */
function zermeloTime(x0, y0, radius) {
  const extremal = (last) => {
    const end = Math.tan(last);
    const level = -radius * Math.sin(last) + Math.hypot(1, end);
    // With s = tan(heading) and the bow to the left, y = level − √(1 + s²).
    const first = -Math.sqrt((level - y0) ** 2 - 1);
    const drift = (s) => (s * Math.hypot(1, s) - Math.asinh(s)) / 2 - level * s;
    return { time: end - first, x: -radius * Math.cos(last) - drift(end) + drift(first) };
  };
  return extremal(bisect((last) => extremal(last).x - x0, Math.PI + 0.1, 1.45 * Math.PI)).time;
}

test('Zermelo’s boat takes the time of the closed form', async () => {
  const exact = zermeloTime(3.66, -1.86, 0.25);
  const [{ outcome, cost, value }] = await flights('zermelo');
  expect(outcome).toBe('target');
  expect(cost).toBeGreaterThan(exact - 1e-3);
  expect(cost).toBeLessThan(1.01 * exact);
  expect(Math.abs(value / exact - 1)).toBeLessThan(0.05);
});

/** Full reverse until `turn`, then full ahead, by the leapfrog rule. */
function climbTime(turn) {
  const step = 5e-4;
  let [x, v] = [-Math.PI / 6, 0];
  for (let t = 0; t < 8; t += step) {
    x += (step * v) / 2;
    v += step * ((t < turn ? -1.3 : 1.3) - 2.5 * Math.cos(3 * x));
    x += (step * v) / 2;
    if (x >= 0.5) return t + step;
  }
  return Infinity;
}

test('the mountain car backs up first, and is as quick as the best single switch', async () => {
  expect(climbTime(0)).toBe(Infinity);
  const best = Math.min(...Array.from({ length: 200 }, (_, k) => climbTime(k / 100)));
  const [{ outcome, cost, control, states }] = await flights('mountain-car');
  expect(outcome).toBe('target');
  expect(control[0]).toBe(-1);
  expect(Math.min(...states.filter((_, k) => k % 2 === 0))).toBeLessThan(-0.8);
  expect(Math.abs(cost / best - 1)).toBeLessThan(0.01);
});

test('LQR catches the pole, and is optimal only near the top', async () => {
  const [lqr, best] = await flights('cart-pole');
  for (const { finalState } of [lqr, best]) expect(Math.hypot(...finalState)).toBeLessThan(0.05);
  expect(lqr.cost).toBeGreaterThan(1.01 * best.cost);
  const [linear, near] = await flights('cart-pole', { starts: [[-0.02, 0.02, 0, 0]] });
  expect(Math.abs(near.cost / linear.value - 1)).toBeLessThan(0.005);
});
