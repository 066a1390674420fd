import type { Plugin } from 'vite';

const NAMED_IMPORT = /^import \{([^}]*)\} from (["']\.[^"']*["']);?$/gm;

/**
 * Vitest reads an imported name through a getter at each use, which slows numerical loops severalfold. This reads each
 * once instead. It needs modules without cycles, which the linter sees to. Lines keep their numbers.
 */
export function bindImports(): Plugin {
  return {
    name: 'bind-imports',
    apply: () => process.env.VITEST !== undefined,
    enforce: 'post',
    transform(code, id) {
      if (!/\/src\/.*(?<!\.test)\.ts$/.test(id) || id.includes('/src/ui/')) return undefined;
      let count = 0;
      const bound = code.replace(NAMED_IMPORT, (_, names: string, source: string) => {
        const module = `__bound${count++}`;
        return `import * as ${module} from ${source}; const {${names.replaceAll(' as ', ': ')}} = ${module};`;
      });
      return { code: bound, map: null };
    },
  };
}
