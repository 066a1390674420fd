import { nearest } from '../formula/nearest';
import type { Formula, Scenario, TemplateProblem } from './document';
import type { FieldReader } from './field-reader';
import type { FieldPath } from './input-error';
import { quote } from './issues';
import { resolveOde } from './resolve-finite';
import type { ResolvedOde } from './resolved';
import type { Input, InputValue, Range } from './template';
import { TEMPLATES } from './templates';

function inRange(
  path: FieldPath,
  text: Formula,
  { min, max, above, whole }: Range,
  reader: FieldReader,
): number {
  const value = reader.constant(path, text);
  const faults = [
    whole && Math.abs(value % 1) > 0 && 'a whole number',
    min !== undefined && (above ? value <= min : value < min) && `${above ? 'more than' : 'at least'} ${min}`,
    max !== undefined && value > max && `at most ${max}`,
  ].filter(Boolean);
  if (faults.length > 0) reader.report(path, `This must be ${faults.join(' and ')}, not ${value}.`);
  return value;
}

function resolveInput(
  path: FieldPath,
  input: Input,
  given: Formula | Formula[][],
  reader: FieldReader,
): InputValue {
  if (input.kind !== 'table') {
    if (!Array.isArray(given))
      return input.kind === 'number' ? inRange(path, given, input, reader) : reader.formula(path, given);
    reader.report(path, `This must be a ${input.kind}, not a table.`);
    return NaN;
  }
  const { columns, mostRows } = input;
  if (!Array.isArray(given) || given.length === 0 || given.length > mostRows) {
    reader.report(path, `This must be a table of 1 to ${mostRows} rows.`);
    return [];
  }
  return given.map((row, i) => {
    if (row.length === columns.length)
      return row.map((entry, j) => inRange([...path, i, j], entry, columns[j], reader));
    reader.report(
      [...path, i],
      `Row ${i + 1} needs ${columns.length} entries: ${columns.map(({ label }) => label).join(', ')}.`,
    );
    return [];
  });
}

/** To the rest of the program it is a problem without states, which only its own methods take. */
export function resolveTemplate(
  problem: TemplateProblem,
  { starts = [] }: Scenario,
  reader: FieldReader,
): ResolvedOde {
  const template = TEMPLATES.get(problem.template);
  if (!template) {
    reader.report(
      ['problem', 'template'],
      `There is no template ${quote(problem.template)}. Known here: ${[...TEMPLATES.keys()].join(', ')}.`,
    );
    reader.throwIssues();
  }
  const { inputs, faults } = template!;
  if (starts.length > 0) reader.report(['starts'], 'This problem takes no starts. Remove them.');
  for (const name of Object.keys(problem.inputs).filter((key) => !Object.hasOwn(inputs, key))) {
    const guess = nearest(name, Object.keys(inputs));
    const advice = guess ? `Did you mean "${guess}"?` : `Known here: ${Object.keys(inputs).join(', ')}.`;
    reader.report(['problem', 'inputs', name], `This problem has no input ${quote(name)}. ${advice}`);
  }
  const values: Record<string, InputValue | undefined> = {};
  for (const [name, input] of Object.entries(inputs)) {
    const [path, given] = [['problem', 'inputs', name], problem.inputs[name]];
    if (given !== undefined) values[name] = resolveInput(path, input, given, reader);
    else if (input.absent === undefined) reader.report(path, `This is missing. Give the ${input.label}.`);
  }
  reader.throwIssues();
  for (const [name, message] of faults?.(values) ?? []) reader.report(['problem', 'inputs', name], message);
  const empty = resolveOde(
    { kind: 'ode', states: [], controls: [], dynamics: [], runningCost: 0, horizon: { kind: 'infinite' } },
    [],
    reader,
  );
  return { ...empty, template: { id: problem.template, values } };
}
