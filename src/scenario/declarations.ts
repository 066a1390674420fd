/** The names that a problem declares. Works on a problem that is still being typed. */
import { RESERVED_WORDS } from '../formula/functions';
import { canonicalName, isName } from '../formula/names';
import type { PdeProblem, Problem } from './document';
import { familiesOf, INDEX } from './families';
import type { FieldPath, InputIssue } from './input-error';
import { quote } from './issues';
import { TEMPLATES } from './templates';

export type Role =
  'state' | 'control' | 'disturbance' | 'parameter' | 'space' | 'field' | 'derivative' | 'reference' | 'time';

export interface Declaration {
  name: string;
  role: Role;
  path: FieldPath;
}

export const ROLE_WORDS: Record<Role, string> = {
  state: 'a state',
  control: 'a control',
  disturbance: 'a disturbance',
  parameter: 'a parameter',
  space: 'a space variable',
  field: 'the field',
  derivative: 'a derivative of the field',
  reference: 'the reference',
  time: 'time',
};

const numbered = (stem: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => `${stem}${i + 1}`);
const namesOf = (list?: readonly { name: string }[]): string[] | undefined => list?.map(({ name }) => name);

export function stateNames(problem: Problem): string[] {
  if (problem.kind === 'pde') return [];
  return namesOf(problem.states) ?? numbered('x', problem.kind === 'linear' ? problem.A.length : 0);
}

/** The states as a formula may use them. A family is stood for by its first member. */
export function sampleStates(problem: Problem): string[] {
  const families = new Set(familiesOf(problem).map(({ name }) => name));
  return stateNames(problem).map((name) => (families.has(name) ? `${name}[1]` : name));
}

export function controlNames(problem: Problem): string[] {
  const count = problem.kind === 'linear' ? (problem.B[0]?.length ?? 0) : 0;
  return namesOf(problem.controls) ?? (count === 1 ? ['u'] : numbered('u', count));
}

export function distributedNames(problem: Problem): string[] {
  return problem.kind === 'pde'
    ? problem.controls.flatMap(({ name, distributed }) => (distributed ? [name] : []))
    : [];
}

export const fieldNames = ({ field, otherFields = [] }: PdeProblem): string[] => [
  field,
  ...otherFields.map(({ name }) => name),
];

/** The state or field whose equation stands at `path`, if one does. */
export function subjectAt(problem: Problem, [, key, index, part]: FieldPath): string | undefined {
  if (problem.kind !== 'pde') return key === 'dynamics' ? stateNames(problem)[Number(index)] : undefined;
  if (key === 'otherFields' && part === 'dynamics') return problem.otherFields?.[Number(index)]?.name;
  return key === 'dynamics' ? problem.field : undefined;
}

/** A formula of a further field is read as the same formula of the first field is. */
export function counterpartOf(path: FieldPath): FieldPath {
  if (path[1] !== 'otherFields') return path;
  return path[3] === 'start' ? ['starts', 0] : ['problem', 'dynamics'];
}

/** Each spelling of a derivative, with the one that has the axes in order. */
export function derivativeSpellings(problem: PdeProblem): Map<string, string> {
  const axes = namesOf(problem.space) ?? [];
  const spellings = new Map<string, string>();
  for (const field of fieldNames(problem)) {
    for (const [i, first] of axes.entries()) {
      spellings.set(`${field}_${first}`, `${field}_${first}`);
      for (const second of axes.slice(i)) {
        const ordered = `${field}_${first}${second}`;
        spellings.set(ordered, ordered).set(`${field}_${second}${first}`, ordered);
      }
    }
  }
  return spellings;
}

/** The variables of a template's input, or of all its inputs. */
export function inputVariables(problem: Problem, only?: string | number): string[] {
  const inputs = problem.kind === 'template' ? TEMPLATES.get(problem.template)?.inputs : undefined;
  const lists = Object.entries(inputs ?? {}).map(([name, input]) =>
    input.kind === 'formula' && (only ?? name) === name ? input.variables : [],
  );
  return [...new Set(lists.flat())];
}

/** Implied names come first, so that a clash is blamed on a name that the user can change. */
export function declarationsOf(problem: Problem): Declaration[] {
  const listed = (role: Role, key: string, names: string[] = []): Declaration[] =>
    names.map((name, i) => ({ name, role, path: ['problem', key, i, 'name'] }));
  const ofField = (role: Role, name: string): Declaration => ({ name, role, path: ['problem', 'field'] });
  return [
    { name: 't', role: 'time', path: [] },
    ...inputVariables(problem).flatMap((name): Declaration[] =>
      name === 't' ? [] : [{ name, role: 'space', path: [] }],
    ),
    ...(problem.kind === 'pde'
      ? [
          ofField('field', problem.field),
          ofField('reference', `${problem.field}_ref`),
          ...[...derivativeSpellings(problem).keys()].map((name) => ofField('derivative', name)),
          ...listed('field', 'otherFields', namesOf(problem.otherFields)),
          ...listed('space', 'space', namesOf(problem.space)),
        ]
      : listed('state', 'states', stateNames(problem))),
    ...listed('control', 'controls', controlNames(problem)),
    ...listed('disturbance', 'disturbances', problem.kind === 'linear' ? [] : namesOf(problem.disturbances)),
    ...Object.keys(problem.parameters ?? {}).map((name): Declaration => ({
      name,
      role: 'parameter',
      path: ['problem', 'parameters', name],
    })),
  ];
}

export function nameIssues(problem: Problem): InputIssue[] {
  const seen = new Map<string, Declaration>();
  const families = familiesOf(problem).map(({ name }) => name);
  return declarationsOf(problem).flatMap((declaration) => {
    const { name, role, path } = declaration;
    const earlier = seen.get(canonicalName(name));
    seen.set(canonicalName(name), earlier ?? declaration);
    if (role === 'derivative' || role === 'reference') return [];
    const message = nameFault(name, earlier) ?? clashWithFamilies(name, families);
    return message ? [{ path, message }] : [];
  });
}

function clashWithFamilies(name: string, families: string[]): string | undefined {
  if (families.length === 0) return undefined;
  if (name === INDEX || name === 'sum')
    return `In a problem with families, "${name}" is part of the formula language. Choose another name.`;
  const word = canonicalName(name);
  const family = families
    .map(canonicalName)
    .find((stem) => word.startsWith(stem) && /^\d+$/.test(word.slice(stem.length)));
  return family && `"${name}" would also name a member of the family ${family}. Choose another name.`;
}

function nameFault(name: string, earlier?: Declaration): string | undefined {
  if (!isName(name))
    return `${quote(name)} is not a name. Start with a letter, then use letters, digits and _.`;
  if (RESERVED_WORDS.has(name)) return `"${name}" is part of the formula language. Choose another name.`;
  if (!earlier) return undefined;
  const spelling = earlier.name === name ? '' : `, written "${earlier.name}"`;
  return `"${name}" already stands for ${ROLE_WORDS[earlier.role]}${spelling}. Choose another name.`;
}
