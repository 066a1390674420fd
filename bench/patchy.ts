/** Two workers against one, in the built command, which has real threads. Run it on an idle machine. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { encodeLink } from '../src/scenario/link';
import { pathTo } from './support';

const NODES = 800;
const DIFFUSION = 3e-4;

export function benchPatchy(): void {
  execFileSync('npx', ['vite', 'build', '--config', 'vite.cli.config.ts'], {
    cwd: pathTo('..'),
    stdio: 'ignore',
  });
  const example = JSON.parse(
    readFileSync(pathTo('../src/catalog/examples/patchy/patchy-eikonal-paper.json'), 'utf8'),
  );
  const problem = { ...example.problem, parameters: { epsilon: DIFFUSION } };
  console.log(`Patchy decomposition, eikonal equation with ε = ${DIFFUSION}, ${NODES}² nodes, by the clock`);
  const [one, two] = [1, 2].map((workers) => {
    const runs = [{ method: 'patchy-decomposition', options: { nodes: NODES, workers } }];
    const link = encodeLink({ ...example, problem, runs, starts: [] });
    const output = execFileSync(process.execPath, [
      pathTo('../dist/cli/bellman-lab.js'),
      'solve',
      link,
      '--json',
    ]);
    const [{ seconds, iterations, metrics }] = JSON.parse(output.toString()).runs;
    console.log(`  workers: ${metrics.workers}           ${seconds.toFixed(1)} s, ${iterations} sweeps`);
    return seconds;
  });
  console.log(`  ratio                ${(one / two).toFixed(2)} times faster`);
}
