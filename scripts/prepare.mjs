// npm runs `prepare` after an install in the checkout, and on the clone of a git URL that is being installed elsewhere.
// Only the clone needs a build.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

if (realpathSync(process.env.INIT_CWD ?? '.') !== realpathSync('.')) {
  const { status } = spawnSync('npm run build --ignore-scripts', { stdio: 'inherit', shell: true });
  process.exit(status ?? 1);
}
