/** The parts that every kind of problem has: controls, disturbances and the horizon. */
import { memberName } from '../formula/expand';
import { simplify } from '../formula/simplify';
import { apply, type Expr } from '../formula/tree';
import type { Axis } from '../numerics/axis';
import { controlNames } from './declarations';
import type {
  Constant,
  ConstraintSpec,
  ControlSetSpec,
  ControlSpec,
  HorizonSpec,
  DynamicProblem,
} from './document';
import { isFamily, type VariableList } from './families';
import type { FieldReader, Member } from './field-reader';
import type { FieldPath } from './input-error';
import { LIMITS } from './limits';
import type { ControlSet, ResolvedHorizon, ResolvedProblem } from './resolved';

export type Common = Pick<
  ResolvedProblem,
  'controls' | 'controlSet' | 'disturbances' | 'horizon' | 'maximize' | 'exactValue'
>;

export const INFINITY = /^\s*([-−+]?)\s*(?:inf|infinity|∞)\s*$/i;

export function resolveCommon(problem: DynamicProblem, reader: FieldReader): Common {
  const inputs = (key: VariableList, specs: ControlSpec[] = []): Axis[] => resolveAxes(key, specs, reader);
  const controls = inputs('controls', problem.controls ?? controlNames(problem).map((name) => ({ name })));
  return {
    controls,
    controlSet: problem.controlSet && resolveControlSet(problem.controlSet, controls, reader),
    disturbances: problem.kind === 'linear' ? [] : inputs('disturbances', problem.disturbances),
    horizon: {
      ...resolveHorizon(problem.horizon, reader),
      terminalConstraint: resolveTerminalConstraint(problem, reader),
    },
    maximize: problem.sense === 'maximize',
    exactValue: reader.optionalFormula(['problem', 'exactValue'], problem.exactValue),
  };
}

/** An axis for each variable, and so for each member of a family. */
export function resolveAxes(list: VariableList, specs: ControlSpec[], reader: FieldReader): Axis[] {
  const members = specs.some(isFamily) ? reader.members(list) : specs.map((_, place): Member => ({ place }));
  return members.map(({ place, member }) =>
    resolveAxis(['problem', list, place], specs[place], reader, list !== 'states', member),
  );
}

export function resolveAxis(
  path: FieldPath,
  spec: ControlSpec,
  reader: FieldReader,
  mayBeOpen = false,
  member?: number,
): Axis {
  const bound = (end: 'min' | 'max', text: Constant | undefined, absent: number): number => {
    if (text === undefined) return absent;
    const infinite = INFINITY.exec(String(text));
    if (!infinite) return reader.constant([...path, end], text, member);
    if (mayBeOpen) return infinite[1] && infinite[1] !== '+' ? -Infinity : Infinity;
    reader.report([...path, end], 'The box in which to solve must be finite.');
    return NaN;
  };
  const [min, max] = [bound('min', spec.min, -Infinity), bound('max', spec.max, Infinity)];
  const periodic = spec.periodic ?? false;
  if (min >= max)
    reader.report([...path, 'max'], `For ${spec.name}, max (${max}) must be more than min (${min}).`);
  if (periodic && max - min === Infinity)
    reader.report([...path, 'periodic'], `A periodic ${spec.name} needs both min and max.`);
  return { name: member === undefined ? spec.name : memberName(spec.name, member), min, max, periodic };
}

export function resolveRestControl(
  given: Constant[] | undefined,
  controls: Axis[],
  reader: FieldReader,
): number[] {
  const path = ['problem', 'equilibrium', 'control'];
  return given ? reader.vector(path, given, controls.length, 'control') : controls.map(() => 0);
}

function resolveControlSet(spec: ControlSetSpec, controls: Axis[], reader: FieldReader): ControlSet {
  const path = ['problem', 'controlSet'];
  const point = (at: FieldPath, entries: Constant[]): number[] =>
    reader.vector(at, entries, controls.length, 'control');
  const distanceToBox = (vector: number[]): number =>
    Math.hypot(
      ...controls.map(({ min, max, periodic }, i) =>
        periodic ? 0 : Math.max(0, min - vector[i], vector[i] - max),
      ),
    );
  if (spec.kind === 'list') {
    const vectors = spec.vectors.map((entries, i) => {
      const vector = point([...path, 'vectors', i], entries);
      if (distanceToBox(vector) > 1e-12)
        reader.report([...path, 'vectors', i], 'This vector lies outside the bounds of the controls.');
      return vector;
    });
    return { kind: 'list', vectors };
  }
  const radius = reader.positive([...path, 'radius'], spec.radius);
  const center = spec.center ? point([...path, 'center'], spec.center) : controls.map(() => 0);
  if (radius > 0 && distanceToBox(center) > radius)
    reader.report(path, 'This ball lies outside the bounds of the controls.');
  return { kind: 'ball', radius, center };
}

function resolveHorizon(spec: HorizonSpec, reader: FieldReader): ResolvedHorizon {
  const at = (key: string): FieldPath => ['problem', 'horizon', key];
  const discount = reader.constant(at('discount'), spec.discount ?? 0);
  if (discount < 0) reader.report(at('discount'), `The discount must be 0 or more, not ${discount}.`);
  if (spec.kind === 'infinite') return { kind: 'infinite', discount, time: Infinity };
  const terminalCost = reader.optionalFormula(at('terminalCost'), spec.terminalCost);
  if (spec.kind === 'finite') {
    return {
      kind: 'finite',
      discount,
      terminalCost,
      time: reader.positive(at('time'), spec.time, LIMITS.duration),
    };
  }
  const written = reader.written(at('target'), spec.target);
  const target = written && simplify(written);
  if (written && !isInequality(written)) {
    reader.report(
      at('target'),
      'The target must be an inequality, such as x^2 + y^2 <= 0.01. Join several with "and" or "or".',
    );
  } else if (target?.kind === 'number')
    reader.report(at('target'), 'The target does not depend on the state.');
  return { kind: 'target', discount, terminalCost, time: Infinity, target };
}

function resolveTerminalConstraint(
  { horizon, terminalConstraint }: DynamicProblem,
  reader: FieldReader,
): Expr | undefined {
  const entries = (path: FieldPath, spec: ConstraintSpec = []): [FieldPath, string][] =>
    Array.isArray(spec) ? spec.map((text, i) => [[...path, i], text]) : [[path, spec]];
  const finite = horizon.kind === 'finite';
  const conditions = [
    ...entries(['problem', 'terminalConstraint'], terminalConstraint),
    ...entries(['problem', 'horizon', 'terminalConstraint'], finite ? horizon.terminalConstraint : []),
  ].flatMap(([path, text]) => {
    const written = reader.written(path, text);
    if (!finite)
      reader.report(
        path,
        'A terminal constraint needs a finite horizon. For a free final time use a target.',
      );
    else if (written && !isConstraint(written)) {
      reader.report(
        path,
        'A terminal constraint is an equation or an inequality, such as x == 1. Join several with "and".',
      );
    } else if (written && simplify(written).kind === 'number') {
      reader.report(path, 'This constraint does not depend on the state.');
    }
    return written ?? [];
  });
  return conditions.length ? conditions.reduce((all, one) => apply('and', all, one)) : undefined;
}

function isConstraint(expr: Expr): boolean {
  if (expr.kind !== 'apply') return false;
  if (expr.operator === 'and') return expr.args.every(isConstraint);
  return ['==', '<', '<=', '>', '>='].includes(expr.operator);
}

export function isInequality(expr: Expr): boolean {
  if (expr.kind !== 'apply') return false;
  if (expr.operator === 'and' || expr.operator === 'or') return expr.args.every(isInequality);
  return ['<', '<=', '>', '>='].includes(expr.operator);
}
