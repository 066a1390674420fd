import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';

/** Hands the exports of a source file to `work`. The catalogue is gathered by Vite, so the file is bundled first. */
export async function withBundled(source, work) {
  const outDir = mkdtempSync(join(tmpdir(), 'bellman-lab-'));
  try {
    await build({
      configFile: false,
      logLevel: 'error',
      publicDir: false,
      ssr: { noExternal: true },
      build: {
        ssr: source,
        target: 'node20',
        outDir,
        rolldownOptions: { output: { entryFileNames: '[name].mjs', chunkFileNames: '[name]-[hash].mjs' } },
      },
    });
    return await work(await import(pathToFileURL(join(outDir, `${basename(source, '.ts')}.mjs`)).href));
  } finally {
    rmSync(outDir, { recursive: true });
  }
}
