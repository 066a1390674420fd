import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Plugin } from 'vite';

const WORKER = new URL('../src/ui/offline/service-worker.js', import.meta.url);
/** Every browser with service workers takes the woff2 fonts. */
const NEVER_ASKED_FOR = /\.(ttf|woff|map)$|(^|\/)\.|^service-worker\.js$/;
/**
 * The page asks no other origin, and runs only the site's own scripts. A policy in a meta tag does not bind the
 * workers, which compile the formulas. KaTeX and plotly.js write inline styles; exports go through data: and blob:.
 */
const POLICY = [
  "default-src 'self' data: blob:",
  "script-src 'self'",
  "worker-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** Writes a service worker that lists every file of the built site, and names the build in the page. */
export function offline(): Plugin {
  return {
    name: 'offline',
    apply: 'build',
    writeBundle({ dir }) {
      const site = dir!;
      const files = readdirSync(site, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => relative(site, join(parentPath, name)).replaceAll(sep, '/'))
        .filter((file) => !NEVER_ASKED_FOR.test(file))
        .sort();
      const hash = createHash('sha256');
      for (const file of files) hash.update(file).update(readFileSync(join(site, file)));
      const build = hash.digest('hex').slice(0, 16);

      const page = join(site, 'index.html');
      const tags = `<meta name="build" content="${build}" />
    <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
    <title>`;
      writeFileSync(page, readFileSync(page, 'utf8').replace('<title>', tags));
      writeFileSync(
        join(site, 'service-worker.js'),
        `const BUILD = '${build}';\nconst FILES = ${JSON.stringify(files)};\n${readFileSync(WORKER, 'utf8')}`,
      );
    },
  };
}
