// npm clones the repository, installs its tools from the cache and builds it. Run by `npm run test:git`.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { checkCommand, checkImport, checkServer, install, runIn } from './support/installed.mjs';

const NOT_COPIED = ['.git', 'node_modules', 'dist', 'test-results'];

test('the package installs from a git URL', async (context) => {
  const parent = mkdtempSync(join(tmpdir(), 'bellman-lab-'));
  context.after(() => rmSync(parent, { recursive: true }));
  // A repository of its own holds the files as they are now, committed or not.
  const repository = join(parent, 'repository');
  cpSync('.', repository, { recursive: true, filter: (path) => !NOT_COPIED.includes(basename(path)) });
  const settings = ['user.name=test', 'user.email=test@example.org', 'commit.gpgSign=false'].flatMap(
    (pair) => ['-c', pair],
  );
  for (const command of ['init', 'add .', 'commit --message Snapshot'])
    runIn(repository, 'git', ...settings, ...command.split(' '));

  const folder = install(parent, `git+${pathToFileURL(repository)}`);
  checkCommand(folder);
  checkImport(folder);
  await checkServer(folder);
});
