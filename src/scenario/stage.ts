/** The scenes of the stage, and the roles that formulas play in them. */
import type { Expr } from '../formula/tree';
import type { Formula, Scenario, StageSpec } from './document';
import type { FieldReader } from './field-reader';

export type SceneKind = StageSpec['kind'];
export type StageRole = 'angle' | 'position' | 'height' | 'x' | 'y' | 'heading';

export const SCENE_ROLES: Record<SceneKind, readonly StageRole[]> = {
  pendulum: ['angle'],
  'cart-pole': ['position', 'angle'],
  spring: ['position'],
  mass: ['position'],
  car: ['x', 'y', 'heading'],
  hill: ['position', 'height'],
  particles: [],
};

export type Cast = Partial<Record<StageRole, Expr>>;

/** The roles that are given, with their formulas. */
export function rolesOf(stage: StageSpec): [StageRole, Formula][] {
  return SCENE_ROLES[stage.kind].flatMap((role): [StageRole, Formula][] => {
    const text: Formula | undefined = Reflect.get(stage, role);
    return text === undefined ? [] : [[role, text]];
  });
}

export function resolveCast({ stage, problem }: Scenario, reader: FieldReader): Cast {
  if (!stage) return {};
  if (problem.kind === 'pde') {
    reader.report(['stage'], 'A PDE shows its own field. Remove "stage".');
    return {};
  }
  return Object.fromEntries(
    rolesOf(stage).map(([role, text]) => [role, reader.formula(['stage', role], text)]),
  );
}
