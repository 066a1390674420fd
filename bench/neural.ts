/** How soon does the network reach the published error of the two-dimensional game? The peer is the paper's Adam. */
import { readFileSync } from 'node:fs';
import { readScenarioFile } from '../src/scenario/file';
import { pathTo, solveAll } from './support';

export async function benchNeural(): Promise<void> {
  console.log('The publisher–subscriber game in CPU time; the published error at t = 0 is 6.4e-3');
  const scenario = readScenarioFile(
    readFileSync(pathTo('../src/catalog/examples/neural/neural-game-paper.json')),
  );
  const [{ method, options }] = scenario.runs;
  const adam = { optimiser: 'adam', maxIterations: 1200, acceptedError: 1 };
  for (const [seed, changes] of [
    [1, {}],
    [2, {}],
    [3, {}],
    [1, adam],
  ] as const) {
    const began = process.cpuUsage();
    const [run] = await solveAll({
      ...scenario,
      seed,
      runs: [{ method, options: { ...options, ...changes } }],
    });
    const seconds = (process.cpuUsage(began).user / 1e6).toFixed(1);
    const error = run.solution!.metrics.error0.toExponential(1);
    const name = changes === adam ? 'Adam' : 'Levenberg–Marquardt';
    console.log(`  ${name}, seed ${seed}: ${error} in ${seconds} s, the reference and the checks included`);
  }
}
