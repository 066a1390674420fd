/** The processor time in which each scheme reaches an error of 1e-4 on smooth problems with two states. */
import { readFileSync } from 'node:fs';
import type { RunSpec, Scenario } from '../src/scenario/document';
import { readScenarioFile } from '../src/scenario/file';
import { pathTo, solveAll } from './support';

const ACCURACY = 1e-4;
/** A scheme is given up after a solve that takes longer than this. */
const PATIENCE_SECONDS = 6;

/** V = (cosh x + cosh y - 2 + xy/2)/4 by construction. No spline holds it exactly. */
const SLOPES = ['(sinh(x) + y/2)/4', '(sinh(y) + x/2)/4'];
const VALUE = '(cosh(x) + cosh(y) - 2 + x*y/2)/4';
const DRIFT = ['y - 2*x', '-sin(x) - y'];
const nonlinear: Scenario = {
  version: 1,
  title: 'A nonlinear problem with an infinite horizon',
  problem: {
    kind: 'ode',
    states: ['x', 'y'].map((name) => ({ name, min: -1, max: 1 })),
    controls: [{ name: 'u' }],
    dynamics: [DRIFT[0], `${DRIFT[1]} + u`],
    runningCost: `u^2 + ${VALUE} + (${SLOPES[1]})^2/4 - (${DRIFT[0]})*${SLOPES[0]} - (${DRIFT[1]})*${SLOPES[1]}`,
    horizon: { kind: 'infinite', discount: 1 },
    exactValue: VALUE,
  },
  runs: [],
};

async function timed(scenario: Scenario, run: RunSpec): Promise<{ seconds: number; error: number }> {
  const before = process.cpuUsage();
  const [{ solution }] = await solveAll({ ...scenario, runs: [run] });
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, error: solution!.metrics.maxError };
}

/** Refines the grid, with all other options at their defaults, and times the first that is accurate enough. */
async function climb(scenario: Scenario, method: string): Promise<{ seconds: number; reached: boolean }> {
  for (let cells = 8; ; cells = 2 * Math.round(cells / Math.SQRT2)) {
    const run = { method, options: { nodes: cells + 1 } };
    let { seconds, error } = await timed(scenario, run);
    const reached = error <= ACCURACY;
    if (!reached && seconds < PATIENCE_SECONDS) continue;
    for (let round = 0; round < 4 && seconds < 1; round++)
      seconds = Math.min(seconds, (await timed(scenario, run)).seconds);
    console.log(
      `  ${method.padEnd(30)} ${cells + 1}² nodes, error ${error.toExponential(1)}, ${seconds.toPrecision(2)} s`,
    );
    return { seconds, reached };
  }
}

export async function benchHighOrder(): Promise<void> {
  const oscillator = readScenarioFile(
    readFileSync(pathTo('../src/catalog/examples/high-order/brief-oscillator.json')),
  );
  for (const scenario of [nonlinear, oscillator]) {
    console.log(`${scenario.title}: the largest error at the nodes, down to ${ACCURACY}`);
    const high = await climb(scenario, 'high-order-semi-lagrangian');
    const low = await climb(scenario, 'accelerated-policy-iteration');
    if (!high.reached) throw new Error('The high-order scheme did not reach the accuracy.');
    console.log(`  ratio ${low.reached ? '' : 'more than '}${(low.seconds / high.seconds).toFixed(1)}`);
  }
}
