import { expect, test } from 'vitest';
import { flyCloud } from './cloud';
import { Study } from './study';
import { finish } from './work';

test('particles follow the closed loop: under LQR, ẋ = u becomes ẋ = −x', async () => {
  const [run] = new Study({
    version: 1,
    problem: { kind: 'linear', A: [[0]], B: [[1]], Q: [[1]], R: [[1]], horizon: { kind: 'infinite' } },
    runs: [{ method: 'lqr' }],
    starts: [[1]],
  }).runs;
  await run.start();
  run.advance(Infinity);
  const { times, particles } = await finish(flyCloud(run, 5, 3));
  expect(particles.length).toBeGreaterThan(0);
  for (const rows of particles)
    times.forEach((t, k) => expect(rows[k]).toBeCloseTo(rows[0] * Math.exp(-t), 3));
});
