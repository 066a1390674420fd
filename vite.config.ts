import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { bindImports } from './scripts/bind-imports-plugin.ts';
import { offline } from './scripts/offline-plugin.ts';
import { jsonSchema } from './scripts/schema-plugin.ts';

export default defineConfig({
  // Relative addresses let the site live under any sub-path.
  base: './',
  plugins: [react(), jsonSchema(), offline(), bindImports()],
  define: { global: 'globalThis' },
  // WebKit runs a worker's entry a second time if a lazy chunk imports from it, so the entry exports nothing.
  worker: {
    format: 'es',
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [{ name: 'solver-core', tags: ['$initial'], test: (id) => !id.includes('solver.worker') }],
        },
      },
    },
  },
  build: { outDir: 'dist/site', chunkSizeWarningLimit: 1500 },
  test: {
    include: ['src/**/*.test.{ts,tsx}', 'tests/**/*.test.ts'],
    testTimeout: 120_000,
    tags: [
      {
        name: 'long',
        description: 'Paper sizes and the whole catalogue: npm run test:long.',
        timeout: 900_000,
      },
    ],
    maxWorkers: '100%',
    // Files share their modules, so that each solver is loaded and warmed up once.
    pool: 'threads',
    isolate: false,
  },
});
