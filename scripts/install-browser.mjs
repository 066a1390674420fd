// Makes sure that the browser tests have a Chromium.
import { spawnSync } from 'node:child_process';
import { findBrowser } from './find-browser.mjs';

function attempt(command, minutes) {
  spawnSync(command, { stdio: 'inherit', shell: true, timeout: minutes * 60_000 });
}

if (!findBrowser()) attempt('npx playwright install chromium', 3);
if (!findBrowser() && process.getuid?.() === 0) {
  attempt('apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y chromium', 8);
}
if (!findBrowser()) {
  console.error(
    'The browser tests need Chromium. Install it (Debian: "sudo apt-get install chromium"; elsewhere: ' +
      '"npx playwright install chromium"), or set CHROMIUM_PATH to a Chrome or Chromium executable.',
  );
  process.exit(1);
}
