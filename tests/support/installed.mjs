/** What must hold of the package once npm has installed it in an empty folder. */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const TSC = resolve('node_modules/typescript/bin/tsc');
const PROGRAM = `
import { InputError, solve, type Report, type Scenario } from 'bellman-lab';

const scenario: Scenario = {
  version: 1,
  problem: { kind: 'linear', A: [[0]], B: [[1]], Q: [['q']], R: [[1]], parameters: { q: 1 }, horizon: { kind: 'infinite' } },
  runs: [{ method: 'lqr' }],
  starts: [[1]],
};
const methods = new Set<string>();
const { runs: [run] }: Report = await solve(scenario, { set: { q: 9 }, onProgress: ({ method }) => methods.add(method) });
const refusal = await solve('double-integrator', { set: { nothing: 1 } }).catch((error) => error instanceof InputError && error.issues[0].path);
// @ts-expect-error The types are real ones, not "any".
run.nothing;
// @ts-expect-error
scenario.nothing;
const names = Object.keys(await import('bellman-lab'));
console.log(JSON.stringify({ value: 'error' in run ? run.error : run.starts[0].value, methods: [...methods], refusal, names }));
`;

export const runIn = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Returns the new folder. */
export function install(parent, spec) {
  const folder = join(parent, 'user');
  mkdirSync(folder);
  // Without --prefix, npm would look for a project in the folders above.
  runIn(folder, 'npm', 'install', '--prefix', '.', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return folder;
}

export function checkCommand(folder) {
  const table = runIn(folder, 'npx', '--offline', 'bellman-lab', 'solve', 'double-integrator');
  assert.match(table, /lqr: converged.*\n +start +value.*\n +1 +1\.73205 /);
}

export function checkImport(folder) {
  writeFileSync(join(folder, 'program.mts'), PROGRAM);
  runIn(
    folder,
    process.execPath,
    TSC,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'program.mts',
  );
  const { value, ...rest } = JSON.parse(runIn(folder, process.execPath, 'program.mjs'));
  assert.ok(Math.abs(value - 3) < 1e-9, `V is √q = 3, not ${value}`);
  assert.deepEqual(rest, { methods: ['lqr'], refusal: ['set', 'nothing'], names: ['InputError', 'solve'] });
}

export async function checkServer(folder) {
  const server = spawn(join(folder, 'node_modules/.bin/bellman-lab'), ['--port', '0'], { cwd: folder });
  try {
    const [line] = await Promise.race([once(server.stdout, 'data'), once(server.stderr, 'data')]);
    const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(line) ?? assert.fail(String(line));
    const page = await (await fetch(address)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], address));
    assert.match(script.headers.get('content-type'), /javascript/);
    assert.equal(
      (await (await fetch(`${address}scenario.schema.json`)).json()).title,
      'Bellman Lab scenario',
    );
    assert.equal((await fetch(`${address}..%2f..%2fpackage.json`)).status, 404);
  } finally {
    server.kill();
  }
}
