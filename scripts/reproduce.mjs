import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { withBundled } from './import-bundled.mjs';

const DOCUMENT = 'docs/paper-checks.md';

const read = () => (existsSync(DOCUMENT) ? readFileSync(DOCUMENT, 'utf8') : '');

async function save(text) {
  writeFileSync(DOCUMENT, await format(text, { ...(await resolveConfig(DOCUMENT)), filepath: DOCUMENT }));
}

process.exitCode = await withBundled('src/cli/reproduce/reproduce.ts', ({ reproduce }) =>
  reproduce(process.argv.slice(2), { read, save }),
);
