/** What the schemes for smooth value functions ask of a problem and of their options. */
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';

export function whyNotWindow({ boundary }: Model): string | undefined {
  return boundary.kind === 'window'
    ? undefined
    : 'needs a box that is only a window: it continues V beyond the edge, and so cannot keep a constraint or an exit cost';
}

export function checkLengths(
  model: Model,
  given: Partial<Record<'nodes' | 'controls', number | number[]>>,
): void {
  const lists = [
    ['nodes', 'state', model.stateCount],
    ['controls', 'control', model.controlCount],
  ] as const;
  for (const [name, what, wanted] of lists) {
    const value = given[name];
    if (Array.isArray(value) && value.length !== wanted)
      throw InputError.at(
        [name],
        `has ${value.length} entries; give one number, or one per ${what} (${wanted}).`,
      );
  }
}
