import { z } from 'zod';
import type { Method } from './method';

/** One option of a method, as forms and help texts need it. */
export interface OptionField {
  name: string;
  title: string;
  description: string;
  type: 'number' | 'boolean' | 'choice' | 'list' | 'number-or-list';
  integer: boolean;
  min?: number;
  max?: number;
  /** The bound itself is not allowed. */
  excludesMin: boolean;
  excludesMax: boolean;
  choices?: string[];
  /** From the option's meta: a list has an entry for each of these, and follows when one is added or removed. */
  per?: 'state' | 'control';
  /** From the option's meta: the range worth dragging through. With `log`, equal moves are equal factors. */
  slider?: { min: number; max: number; log?: boolean };
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

function describeField(name: string, schema: JsonSchema): OptionField {
  const forms = (schema.anyOf ?? [schema]) as JsonSchema[];
  const list = forms.find((form) => form.type === 'array');
  const single = forms.find((form) => form.type !== 'array');
  const entry = single ?? (list?.items as JsonSchema);
  const bound = (value: unknown): number | undefined =>
    typeof value === 'number' && Math.abs(value) < Number.MAX_SAFE_INTEGER ? value : undefined;
  const scalarType = entry.enum ? 'choice' : entry.type === 'boolean' ? 'boolean' : 'number';
  return {
    name,
    title: schema.title ?? name,
    description: schema.description ?? '',
    type: list ? (single ? 'number-or-list' : 'list') : scalarType,
    integer: entry.type === 'integer',
    min: bound(entry.exclusiveMinimum) ?? bound(entry.minimum),
    max: bound(entry.exclusiveMaximum) ?? bound(entry.maximum),
    excludesMin: entry.exclusiveMinimum !== undefined,
    excludesMax: entry.exclusiveMaximum !== undefined,
    choices: entry.enum?.map(String),
    per: schema.per as OptionField['per'],
    slider: schema.slider as OptionField['slider'],
  };
}

export function describeOptions(method: Method): OptionField[] {
  const { properties = {} } = z.toJSONSchema(method.options);
  return Object.entries(properties).map(([name, schema]) => describeField(name, schema as JsonSchema));
}
