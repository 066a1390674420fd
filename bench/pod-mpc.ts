/** What do plans on a few modes save? The peer is the same MPC on the whole mesh. */
import { readFileSync } from 'node:fs';
import type { Scenario } from '../src/scenario/document';
import { readScenarioFile } from '../src/scenario/file';
import { pathTo, solveAll } from './support';

const REPEATS = 2;

function example(path: string, nodes: number): Scenario {
  const scenario = readScenarioFile(readFileSync(pathTo(`../src/catalog/examples/${path}.json`)));
  if (scenario.problem.kind === 'pde') scenario.problem.space[0].nodes = nodes;
  return scenario;
}

async function measure(
  scenario: Scenario,
  method: string,
  options: object,
): Promise<{ seconds: number; cost: number }> {
  let [seconds, cost] = [Infinity, NaN];
  for (let k = 0; k < REPEATS; k++) {
    const began = process.cpuUsage();
    const [run] = await solveAll({ ...scenario, runs: [{ method, options: { ...options } }] });
    const { user, system } = process.cpuUsage(began);
    [seconds, cost] = [Math.min(seconds, (user + system) / 1e6), run.solution!.metrics.schemeCost];
  }
  return { seconds, cost };
}

async function compare(name: string, scenario: Scenario, shared: object, own: object): Promise<void> {
  const reduced = await measure(scenario, 'pod-mpc', { ...shared, ...own });
  const full = await measure(scenario, 'mpc', shared);
  console.log(
    `${name}: ${reduced.seconds.toFixed(2)} s against ${full.seconds.toFixed(2)} s, ` +
      `ratio ${(full.seconds / reduced.seconds).toFixed(1)}, at ${(reduced.cost / full.cost).toFixed(4)} times the cost`,
  );
}

export async function benchPodMpc(): Promise<void> {
  console.log(`POD-MPC against MPC: processor time with the snapshots, the best of ${REPEATS}`);
  // Steps that grow by a hair keep MPC from also flying shorter horizons for its figure.
  const thesis = { steps: 14, growth: 1 + 1e-9, sampleTime: 0.01, scheme: 'implicit-euler' };
  const small = { modes: 3, points: 2, snapshots: 'adjoint' };
  await compare('Test 2 of the thesis, 101 nodes', example('mpc/mpc-bounded-paper', 101), thesis, small);
  for (const nodes of [41, 301])
    await compare(`Allen–Cahn, defaults, ${nodes} nodes`, example('pde/allen-cahn', nodes), {}, {});
}
