import { z } from 'zod';
import { EXAMPLES } from '../catalog/examples';
import { findMethod, METHODS } from '../methods/registry';
import { InputError } from '../scenario/input-error';
import { didYouMean, quote } from '../scenario/issues';
import { DEFAULT_PORT } from './server';
import { formatTable } from './table';

type Schema = z.core.JSONSchema.JSONSchema;

export const USAGE = `Usage:
  bellman-lab [--port N]               serve the app on this machine (port ${DEFAULT_PORT}; 0 takes any free one)
  bellman-lab solve <source> [--json]  solve a scenario: a file, a link in quotes, an example's id, or - for standard input
  bellman-lab examples                 list the examples
  bellman-lab methods [id]             list the methods, or show one with its options
  bellman-lab --help | --version

Exit code: 0 if all runs converged, 1 if one failed or did not converge, 2 for bad input.`;

export const listMethods = (): string => formatTable(METHODS.map(({ id, title }) => [id, title]));
export const listExamples = (): string => formatTable(EXAMPLES.map(({ id, title }) => [id, title]));

export function describeMethod(id: string): string {
  const method = findMethod(id);
  if (!method) {
    const advice =
      didYouMean(
        id,
        METHODS.map((known) => known.id),
      ) || ' "bellman-lab methods" lists them.';
    throw InputError.at([], `There is no method ${quote(id)}.${advice}`);
  }
  const { idea, useWhen, failsWhen } = method.explanation;
  const { properties = {} } = z.toJSONSchema(method.options, { io: 'input', unrepresentable: 'any' });
  const options = Object.entries(properties as Record<string, Schema>).map(
    ([name, schema]) => `  ${name}: ${valuesOf(schema)}\n      ${schema.description ?? schema.title}`,
  );
  return [
    `${method.title} (${method.id})\n${method.citation}`,
    idea,
    `When to use it: ${useWhen}\nWhen it fails: ${failsWhen}`,
    options.length
      ? `Options (one that is left out is fitted to the problem):\n${options.join('\n')}`
      : 'It has no options.',
  ].join('\n\n');
}

function valuesOf(schema: Schema): string {
  if (schema.anyOf) return schema.anyOf.map(valuesOf).join('; or ');
  if (schema.enum) return schema.enum.map(quote).join(' or ');
  if (schema.const !== undefined) return quote(schema.const);
  if (schema.type === 'boolean') return 'true or false';
  if (schema.type === 'array') return `a list, each entry ${valuesOf(schema.items as Schema)}`;
  const bounds = Object.entries({
    'at least': schema.minimum,
    'more than': schema.exclusiveMinimum,
    'at most': schema.maximum,
    'less than': schema.exclusiveMaximum,
  }).filter(([, bound]) => typeof bound === 'number' && Math.abs(bound) < Number.MAX_SAFE_INTEGER);
  return [
    schema.type === 'integer' ? 'a whole number' : 'a number',
    ...bounds.map((words) => words.join(' ')),
  ].join(', ');
}
