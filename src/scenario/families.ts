/** Indexed families: a state, control or disturbance with a `count` stands for that many. */
import { memberToTex, nameToTex } from '../formula/tex';
import type { ControlSpec, Problem } from './document';
import type { FieldPath } from './input-error';

/** The number of the member, in whatever is written once for a whole family. */
export const INDEX = 'i';

export const VARIABLE_LISTS = ['states', 'controls', 'disturbances'] as const;
export type VariableList = (typeof VARIABLE_LISTS)[number];

export const isFamily = (spec: ControlSpec | undefined): boolean => spec?.count !== undefined;

/** A family is shown by its member i. */
export const specToTex = (spec: ControlSpec): string =>
  isFamily(spec) ? memberToTex(nameToTex(spec.name), INDEX) : nameToTex(spec.name);

/** Only an ODE has families. */
export const specsOf = (problem: Problem, list: VariableList): ControlSpec[] =>
  (problem.kind === 'ode' && problem[list]) || [];

export const familiesOf = (problem: Problem): ControlSpec[] =>
  VARIABLE_LISTS.flatMap((list) => specsOf(problem, list)).filter(isFamily);

function ownerAt(problem: Problem, path: FieldPath): ControlSpec | undefined {
  const [root, field, part, entry, inner] = path;
  const of = (list: VariableList, place: unknown): ControlSpec | undefined =>
    specsOf(problem, list)[Number(place)];
  if (root === 'starts') return of('states', part);
  if (field === 'dynamics' || field === 'noise') return of('states', part);
  if (field === 'equilibrium') return of(part === 'state' ? 'states' : 'controls', entry);
  if (field === 'controlSet') return of('controls', part === 'vectors' ? inner : entry);
  const list = VARIABLE_LISTS.find((key) => key === field);
  return list && entry !== 'count' ? of(list, part) : undefined;
}

/** Whether the field at `path` is written once for all members of a family, and so may use the index. */
export const hasIndexAt = (problem: Problem, path: FieldPath): boolean =>
  path[0] === 'stage' ? familiesOf(problem).length > 0 : isFamily(ownerAt(problem, path));
