// The catalogue is gathered by Vite, so the checks are bundled before they run.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { build } from 'vite';

const DOCUMENT = 'docs/paper-checks.md';

const read = () => (existsSync(DOCUMENT) ? readFileSync(DOCUMENT, 'utf8') : '');

async function save(text) {
  writeFileSync(DOCUMENT, await format(text, { ...(await resolveConfig(DOCUMENT)), filepath: DOCUMENT }));
}

const outDir = mkdtempSync(join(tmpdir(), 'bellman-lab-'));
try {
  await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    ssr: { noExternal: true },
    build: {
      ssr: 'src/cli/reproduce/reproduce.ts',
      target: 'node20',
      outDir,
      rolldownOptions: { output: { entryFileNames: '[name].mjs', chunkFileNames: '[name]-[hash].mjs' } },
    },
  });
  const { reproduce } = await import(pathToFileURL(join(outDir, 'reproduce.mjs')).href);
  process.exitCode = await reproduce(process.argv.slice(2), { read, save });
} finally {
  rmSync(outDir, { recursive: true });
}
