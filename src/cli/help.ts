import { EXAMPLES } from '../catalog/examples';
import { describeOptions, type OptionField } from '../methods/options';
import { findMethod, METHODS } from '../methods/registry';
import { InputError } from '../scenario/input-error';
import { didYouMean, quote } from '../scenario/issues';
import { DEFAULT_PORT } from './server';
import { formatTable } from './table';

export const USAGE = `Usage:
  bellman-lab [--port N]               serve the app on this machine (port ${DEFAULT_PORT}; 0 takes any free one)
  bellman-lab solve <source> [--json | --csv [--no-header]]
                                       solve a scenario: a file, a link in quotes, an example's id, or - for standard input
  bellman-lab compare <source> [--json]
                                       run every method that fits, and rank them by the cost they pay
  bellman-lab export <source> --language python|matlab|c [--run N]
                                       print the controller of run N (from 1) as a self-contained function
  bellman-lab examples                 list the examples
  bellman-lab methods [id]             list the methods, or show one with its options
  bellman-lab --help | --version

solve, compare and export take --set name=value, once for each parameter to change.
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
  const options = describeOptions(method).map(
    (field) => `  ${field.name}: ${valuesOf(field)}\n      ${field.description}`,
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

function valuesOf({ type, integer, min, max, excludesMin, excludesMax, choices = [] }: OptionField): string {
  if (type === 'choice') return choices.map(quote).join(' or ');
  if (type === 'boolean') return 'true or false';
  const range =
    (min === undefined ? '' : ` ${excludesMin ? 'above' : 'from'} ${min}`) +
    (max === undefined ? '' : ` ${excludesMax ? 'below' : 'up to'} ${max}`);
  const one = (integer ? 'a whole number' : 'a number') + range;
  return type === 'list'
    ? `a list, each entry ${one}`
    : type === 'number'
      ? one
      : `${one}, or a list of them`;
}
