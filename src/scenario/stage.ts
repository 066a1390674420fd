/** The scenes of the stage, and the roles that formulas play in them. */
import { familiesIndexedBy } from '../formula/expand';
import type { Expr } from '../formula/tree';
import type { Formula, Problem, Scenario, StageSpec } from './document';
import { INDEX } from './families';
import type { FieldReader } from './field-reader';
import { readField } from './scope';

export type SceneKind = StageSpec['kind'];
export type StageRole = 'angle' | 'position' | 'height' | 'x' | 'y' | 'heading';

export const SCENE_ROLES: Record<SceneKind, readonly StageRole[]> = {
  pendulum: ['angle'],
  'cart-pole': ['position', 'angle'],
  spring: ['position'],
  mass: ['position'],
  car: ['x', 'y', 'heading'],
  hill: ['position', 'height'],
  flock: ['x', 'y'],
  particles: [],
};

/** In a flock the roles keep their index, and `agents` has them written out. */
export type Cast = Partial<Record<StageRole, Expr>> & { agents?: Expr[][] };

/** The roles that are given, with their formulas. */
export function rolesOf(stage: StageSpec): [StageRole, Formula][] {
  return SCENE_ROLES[stage.kind].flatMap((role): [StageRole, Formula][] => {
    const text: Formula | undefined = Reflect.get(stage, role);
    return text === undefined ? [] : [[role, text]];
  });
}

function castFlock(problem: Problem, stage: StageSpec, reader: FieldReader): Cast {
  const roles = rolesOf(stage);
  const agent = (member: number): Expr[] =>
    roles.map(([role, text]) => reader.formula(['stage', role], text, member));
  // What is wrong with a role shows in the first agent.
  if (agent(1).some((role) => role.kind === 'number' && Number.isNaN(role.value))) return {};
  const [x, y] = roles.map(([role, text]) => readField(problem, ['stage', role], text));
  const sizes = [x, y].flatMap((role) => familiesIndexedBy(role, INDEX)).map((name) => reader.sizeOf(name));
  const length = sizes.length > 0 ? Math.min(...sizes) : 1;
  return { x, y, agents: Array.from({ length }, (_, k) => agent(k + 1)) };
}

export function resolveCast({ stage, problem }: Scenario, reader: FieldReader): Cast {
  if (!stage) return {};
  if (problem.kind === 'pde') {
    reader.report(['stage'], 'A PDE shows its own field. Remove "stage".');
    return {};
  }
  if (stage.kind === 'flock') return castFlock(problem, stage, reader);
  return Object.fromEntries(
    rolesOf(stage).map(([role, text]) => [role, reader.formula(['stage', role], text)]),
  );
}
