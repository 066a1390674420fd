import { withBundled } from './import-bundled.mjs';

process.exitCode = await withBundled('src/cli/thumbnails/thumbnails.ts', ({ thumbnails }) =>
  thumbnails(process.argv.slice(2), 'src/ui/gallery/thumbnails', console.log),
);
