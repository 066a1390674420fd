/** The tarball of the `dist` that `npm test` has just built. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkCommand, checkImport, checkServer, install, runIn } from './support/installed.mjs';

const parent = mkdtempSync(join(tmpdir(), 'bellman-lab-'));
let folder;
beforeAll(() => {
  runIn('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', parent);
  folder = install(parent, join(parent, readdirSync(parent)[0]));
}, 120_000);
afterAll(() => rmSync(parent, { recursive: true }));

test('the package brings no other with it', () => {
  expect(readdirSync(join(folder, 'node_modules')).filter((name) => name[0] !== '.')).toEqual([
    'bellman-lab',
  ]);
});
test('npx bellman-lab solves', () => checkCommand(folder));
test('a typed program imports solve', () => checkImport(folder));
test('the command serves the site, and nothing outside it', () => checkServer(folder));
