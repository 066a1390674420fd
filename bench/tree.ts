/** Is the time to grow a tree linear in the nodes kept? The peer is the same search done by a scan. */
import { readFileSync } from 'node:fs';
import { NodeSet } from '../src/methods/mesh-free/tree-dp/node-set';
import { readScenarioFile } from '../src/scenario/file';
import { pathTo, solveAll } from './support';

const REPEATS = 2;

async function measure(id: string, change: object): Promise<{ nodes: number; seconds: number }> {
  const scenario = readScenarioFile(readFileSync(pathTo(`../src/catalog/examples/tree/${id}.json`)));
  const runs = [{ method: 'tree-dp', options: { ...scenario.runs[0].options, ...change } }];
  let [nodes, seconds] = [0, Infinity];
  for (let k = 0; k < REPEATS; k++) {
    const began = process.cpuUsage();
    const [run] = await solveAll({
      ...scenario,
      problem: { ...scenario.problem, exactValue: undefined },
      runs,
    });
    const { user, system } = process.cpuUsage(began);
    [nodes, seconds] = [run.solution!.metrics.nodes, Math.min(seconds, (user + system) / 1e6)];
  }
  return { nodes, seconds };
}

async function series(id: string, changes: object[]): Promise<void> {
  let first: number | undefined;
  for (const change of changes) {
    const { nodes, seconds } = await measure(id, change);
    first ??= seconds / nodes;
    console.log(
      `${id} ${JSON.stringify(change)}: ${nodes} nodes, ${seconds.toFixed(2)} s, ` +
        `${((1e6 * seconds) / nodes).toFixed(2)} µs per node, ${(seconds / nodes / first).toFixed(2)} times the first row's`,
    );
  }
}

/** With no keys, all nodes share one cell. */
function searchSeconds(keyCount: number, side: number): number {
  const layout = { count: keyCount, complete: keyCount === 2, write: () => {} };
  const set = new NodeSet(Float64Array.of(1, 1), layout, 0.5);
  const x = new Float64Array(2);
  const keys = x.subarray(0, keyCount);
  const began = performance.now();
  for (let k = 0; k < side * side; k++) {
    x.set([k % side, Math.floor(k / side)]);
    if (set.nearest(x, keys) < 0) set.add(x, keys);
  }
  return (performance.now() - began) / 1000;
}

export async function benchTree(): Promise<void> {
  console.log(`Dynamic programming on a tree: processor time, the best of ${REPEATS}`);
  await series(
    'tree-exact',
    [60, 90, 135].map((steps) => ({ steps, maxNodes: 3e6 })),
  );
  await series(
    'tree-heat-step',
    [2, 1, 0.5].map((mergeFactor) => ({ mergeFactor, maxNodes: 5e5 })),
  );
  console.log(
    `Among 10,000 nodes a scan takes ${(searchSeconds(0, 100) / searchSeconds(2, 100)).toFixed(0)} times as long as the hash.`,
  );
}
