import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { METHODS } from '../src/methods/registry';
import { odeScenario } from './support/problems';

const compare = (scenario, ...flags) =>
  spawnSync(process.execPath, ['dist/cli/bellman-lab.js', 'compare', '-', ...flags], {
    input: JSON.stringify(scenario),
    encoding: 'utf8',
    timeout: 100_000,
  });

/** V = P x² with P² − P/4 = 1, and doing nothing pays 4/3. */
const scenario = odeScenario(['x/2 + u'], 'x^2 + u^2', [1], { time: 'discrete' }, 30);
const P = (1 + Math.sqrt(65)) / 8;

test('compare --json accounts for every method, and measures the gaps', () => {
  const { stdout, stderr } = compare(scenario, '--json');
  expect(stderr).toBe('');
  const { runs, unfit } = JSON.parse(stdout);
  expect([...runs, ...unfit].map(({ method }) => method).sort()).toEqual(METHODS.map(({ id }) => id).sort());
  const startOf = (id) => runs.find(({ method }) => method === id).starts[0];
  expect(startOf('lqr').cost).toBeCloseTo(P, 5);
  expect(startOf('lqr').gap).toBeLessThan(1e-4);
  expect(startOf('uncontrolled').gap).toBeCloseTo(4 / 3 / P - 1, 3);
});

test('compare prints a ranked table, which a failed run does not stop', () => {
  const minimumTime = odeScenario(['u'], '1', [1], {
    controls: [{ name: 'u', min: -1, max: 1 }],
    horizon: { kind: 'target', target: 'x^2 <= 0.25' },
  });
  const { status, stdout } = compare(minimumTime);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^rank +method .* cost paid .* gap\n1 .* 0\.5(0\d*)? +target .*best trajectory found/m,
  );
  expect(stdout).toMatch(/^lqr: failed: /m);
});

test('compare refuses a scenario without a start', () => {
  expect(compare({ ...scenario, starts: [] })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/starts: /),
  });
});
