/** The scenario's shape as a JSON Schema, with the options of every method, for editors and other programs. */
import { z } from 'zod';
import { METHODS } from '../methods/registry';
import { MATRIX_FIELDS, scenarioSchema } from '../scenario/schema';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Draft 7 is the one that every editor reads. */
const DRAFT = 'http://json-schema.org/draft-07/schema#';

function convert(schema: z.core.$ZodType): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const { def } = zodSchema._zod;
      if (def.type === 'map')
        Object.assign(jsonSchema, { type: 'object', additionalProperties: convert(def.valueType) });
      // Strict validators refuse a keyword that they do not know.
      delete jsonSchema.slider;
      const { properties = {} } = jsonSchema;
      if ((properties.kind as JsonSchema | undefined)?.const !== 'linear') return;
      for (const key of MATRIX_FIELDS)
        properties[key] = { anyOf: [properties[key] as JsonSchema, { type: 'string' }] };
    },
  });
  return converted;
}

export function scenarioJsonSchema(): JsonSchema {
  const { properties, ...whole } = convert(scenarioSchema);
  const runs = properties!.runs as JsonSchema;
  const run = runs.items as JsonSchema;
  const anyOf = METHODS.map(({ id, title, options }) => ({
    ...run,
    title,
    properties: { ...run.properties, method: { const: id }, options: convert(options) },
  }));
  return {
    $schema: DRAFT,
    title: 'Bellman Lab scenario',
    ...whole,
    properties: { $schema: { type: 'string' }, ...properties, runs: { ...runs, items: { anyOf } } },
  };
}
