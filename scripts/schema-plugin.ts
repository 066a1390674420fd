import { type Plugin, runnerImport } from 'vite';

/** Publishes the scenario's JSON Schema at the root of the site. */
export function jsonSchema(): Plugin {
  return {
    name: 'json-schema',
    apply: 'build',
    async generateBundle() {
      const { module } = await runnerImport<{ scenarioJsonSchema(): object }>('./src/study/json-schema.ts');
      const source = JSON.stringify(module.scenarioJsonSchema());
      this.emitFile({ type: 'asset', fileName: 'scenario.schema.json', source });
    },
  };
}
