/** Two workers against one, in the built command, which has real threads. Run it on an idle machine. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { encodeLink } from '../src/scenario/link';
import { pathTo } from './support';

/** Both on 800² nodes. The first takes so few sweeps that the set-up, which is partly on one thread, weighs most. */
const CASES = [
  { id: 'patchy-eikonal-paper', epsilon: 3e-4 },
  { id: 'patchy-eikonal-paper', epsilon: 2.5e-3 },
  { id: 'patchy-zermelo-paper', epsilon: 1e-9 },
];

function compare({ id, epsilon }: (typeof CASES)[number]): void {
  const example = JSON.parse(readFileSync(pathTo(`../src/catalog/examples/patchy/${id}.json`), 'utf8'));
  const problem = { ...example.problem, parameters: { ...example.problem.parameters, epsilon } };
  console.log(`Patchy decomposition, ${id} with ε = ${epsilon}, by the clock`);
  const [one, two] = [1, 2].map((workers) => {
    const runs = [{ method: 'patchy-decomposition', options: { ...example.runs[0].options, workers } }];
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

export function benchPatchy(): void {
  execFileSync('npx', ['vite', 'build', '--config', 'vite.cli.config.ts'], {
    cwd: pathTo('..'),
    stdio: 'ignore',
  });
  CASES.forEach(compare);
}
