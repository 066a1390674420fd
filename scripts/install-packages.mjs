// Installs the packages when they are missing or older than the lock file.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// npm writes the two lock files moments apart, in either order.
const SLACK_MS = 5000;

if (changedAt('node_modules/.package-lock.json') + SLACK_MS < changedAt('package-lock.json')) {
  const { status } = spawnSync('npm ci --include=dev', { stdio: 'inherit', shell: true });
  process.exit(status ?? 1);
}
