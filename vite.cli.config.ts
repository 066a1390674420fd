import { defineConfig } from 'vite';

export default defineConfig({
  publicDir: false,
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'dist/cli',
    rolldownOptions: { input: { 'bellman-lab': 'src/cli/main.ts', api: 'src/cli/api.ts' } },
  },
});
