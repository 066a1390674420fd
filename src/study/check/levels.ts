/** The values that a convergence study gives to an option. */
import type { Method } from '../../methods/method';
import { describeOptions, type OptionField } from '../../methods/options';
import { InputError } from '../../scenario/input-error';
import { didYouMean, quote } from '../../scenario/issues';

const LEVELS = 4;

/** The options over which a method's convergence can be studied. */
export function numericOptions(method: Method): OptionField[] {
  return describeOptions(method).filter(({ type }) => type === 'number' || type === 'number-or-list');
}

/** Nodes count both ends, so it is the cells between them that double. */
const endsOf = (option: string): number => (option === 'nodes' ? 1 : 0);

/** Four levels that end at the value in force, or pass through it where there is no room below. */
function defaultValues({ name, integer, min = 1, max = Infinity }: OptionField, inForce: unknown): number[] {
  const current = Math.max(...[inForce].flat().map(Number));
  if (!(current > 0))
    throw InputError.at(['values'], `${quote(name)} has no value to start from. Give a list of values.`);
  const powers = Array.from({ length: 2 * LEVELS - 1 }, (_, k) => 2 ** (k + 1 - LEVELS));
  const values = integer
    ? powers
        .map((power) => Math.round((current - endsOf(name)) * power) + endsOf(name))
        .filter((n) => n >= Math.max(min, 1))
    : powers.map((power) => current / power);
  return [...new Set(values)].filter((value) => value <= max).slice(0, LEVELS);
}

/** From coarse to fine, each with the h whose power the error should follow. */
export function levelsOf(
  method: Method,
  option: string,
  inForce: unknown,
  given: number[] | undefined,
): { value: number; h: number }[] {
  const fields = numericOptions(method);
  const field = fields.find(({ name }) => name === option);
  if (!field) {
    const names = fields.map(({ name }) => name);
    const advice = didYouMean(option, names) || ` It has ${names.join(', ') || 'none'}.`;
    throw InputError.at(['option'], `${method.title} has no numeric option ${quote(option)}.${advice}`);
  }
  const values = given ?? defaultValues(field, inForce);
  const rises = values[1] > values[0];
  values.forEach((value, k) => {
    if (value <= endsOf(option))
      throw InputError.at(['values', k], `This must be more than ${endsOf(option)}.`);
    if (k > 0 && (value === values[k - 1] || value > values[k - 1] !== rises)) {
      throw InputError.at(['values', k], 'The values must all rise or all fall, from coarse to fine.');
    }
  });
  // A count is always finer when it is larger.
  const ordered = field.integer && !rises ? values.toReversed() : values;
  return ordered.map((value) => ({
    value,
    h: rises || field.integer ? 1 / (value - endsOf(option)) : value,
  }));
}
