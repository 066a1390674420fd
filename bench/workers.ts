/** Two workers against one, in the built command, which has real threads. Run it on an idle machine. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Scenario } from '../src/scenario/document';
import { encodeLink } from '../src/scenario/link';
import { pathTo } from './support';

export function buildCommand(): void {
  execFileSync('npx', ['vite', 'build', '--config', 'vite.cli.config.ts'], {
    cwd: pathTo('..'),
    stdio: 'ignore',
  });
}

export const exampleAt = (path: string): Scenario =>
  JSON.parse(readFileSync(pathTo(`../src/catalog/examples/${path}.json`), 'utf8'));

export function compareWorkers(example: Scenario, steps: string): void {
  const [{ method, options }] = example.runs;
  const [one, two] = [1, 2].map((workers) => {
    const link = encodeLink({ ...example, runs: [{ method, options: { ...options, workers } }], starts: [] });
    const output = execFileSync(process.execPath, [
      pathTo('../dist/cli/bellman-lab.js'),
      'solve',
      link,
      '--json',
    ]);
    const [{ seconds, iterations, metrics }] = JSON.parse(output.toString()).runs;
    console.log(`  workers: ${metrics.workers}           ${seconds.toFixed(1)} s, ${iterations} ${steps}`);
    return seconds;
  });
  console.log(`  ratio                ${(one / two).toFixed(2)} times faster`);
}
