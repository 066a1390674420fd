import { isNumber } from '../formula/simplify';
import { number, type Expr } from '../formula/tree';
import { distributedNames } from './declarations';
import {
  type EdgeSpec,
  isCollocation,
  type PdeProblem,
  type PdeScheme,
  type SpaceSpec,
  type StartSpec,
} from './document';
import type { FieldReader } from './field-reader';
import type { FieldPath } from './input-error';
import { quote } from './issues';
import { LIMITS } from './limits';
import { resolveAxis, resolveCommon, resolveRestControl } from './resolve-common';
import { resolveUncertainty } from './resolve-noise';
import type { ResolvedEdge, ResolvedPde, ResolvedSpace } from './resolved';

const FEWEST_NODES = 3;

export function resolvePde(problem: PdeProblem, startSpecs: StartSpec[], reader: FieldReader): ResolvedPde {
  const { equilibrium } = problem;
  const space = resolveSpace(problem, reader);
  const dynamics = reader.formula(['problem', 'dynamics'], problem.dynamics);
  const runningCost = reader.formula(['problem', 'runningCost'], problem.runningCost);
  const common = resolveCommon(problem, reader);
  const starts = startSpecs.map((start, i) => {
    if (!Array.isArray(start)) return reader.formula(['starts', i], start);
    reader.report(
      ['starts', i],
      `The start of a PDE is a formula, such as "sin(pi*${space[0].name})", not a list.`,
    );
    return number(NaN);
  });
  return {
    kind: 'pde',
    scheme: resolveScheme(problem, space, reader),
    ...common,
    ...resolveUncertainty(problem, 1, reader),
    distributed: resolveDistributed(problem, space, reader),
    field: problem.field,
    otherFields: resolveOtherFields(problem, space, reader),
    space,
    dynamics,
    runningCost,
    potential: resolvePotential(problem, space, reader),
    reference: resolveReference(problem, starts[0], reader),
    equilibrium: equilibrium && {
      state: reader.formula(['problem', 'equilibrium', 'state'], equilibrium.state),
      control: resolveRestControl(equilibrium.control, common.controls, reader),
    },
    starts,
  };
}

function resolveOtherFields(
  problem: PdeProblem,
  space: ResolvedSpace[],
  reader: FieldReader,
): ResolvedPde['otherFields'] {
  const { otherFields = [], scheme = 'central' } = problem;
  if (otherFields.length === 0) return [];
  const refuse = (what: string, ...path: FieldPath): void =>
    reader.report(
      ['problem', ...path],
      `A system of fields cannot have ${what}. Remove that, or keep to one field.`,
    );
  if (scheme !== 'central' && !isCollocation(scheme))
    reader.report(['problem', 'scheme'], 'A system of fields needs central differences or collocation.');
  for (const key of ['noise', 'nodeNoise'] as const) if (problem[key] !== undefined) refuse('noise', key);
  problem.controls.forEach(
    ({ distributed }, j) => distributed && refuse('a distributed control', 'controls', j, 'distributed'),
  );
  problem.outputs?.forEach(
    ({ distributed }, k) => distributed && refuse('a sensor at every node', 'outputs', k, 'distributed'),
  );
  const values = space.reduce((total, { nodes }) => total * nodes, otherFields.length + 1);
  if (values > LIMITS.pdeNodes) {
    reader.report(
      ['problem', 'otherFields'],
      `The fields have ${values} values in all, and the limit is ${LIMITS.pdeNodes}. Use fewer nodes.`,
    );
  }
  return otherFields.map(({ name, dynamics, start = 0 }, k) => ({
    name,
    dynamics: reader.formula(['problem', 'otherFields', k, 'dynamics'], dynamics),
    start: reader.formula(['problem', 'otherFields', k, 'start'], start),
  }));
}

function resolvePotential(
  problem: PdeProblem,
  space: ResolvedSpace[],
  reader: FieldReader,
): Expr | undefined {
  if (problem.potential === undefined) return undefined;
  const { scheme = 'central', otherFields = [], disturbances = [], controls } = problem;
  const isSealed = space.every(({ edges }) =>
    edges.every(({ kind, value }) => kind === 'neumann' && isNumber(value, 0)),
  );
  const needs: [boolean, string][] = [
    [isSealed, 'Neumann edges with the value 0, which then stand for no flux'],
    [scheme === 'central', 'the default scheme; its drift is taken upwind in any case'],
    [otherFields.length === 0, 'a single field'],
    [disturbances.length === 0, 'a problem without disturbances'],
    [!controls.some(({ distributed }) => distributed), 'controls that are not distributed'],
  ];
  for (const [holds, need] of needs)
    if (!holds) reader.report(['problem', 'potential'], `A potential needs ${need}.`);
  return reader.formula(['problem', 'potential'], problem.potential);
}

function resolveScheme(
  { scheme = 'central' }: PdeProblem,
  space: ResolvedSpace[],
  reader: FieldReader,
): PdeScheme {
  const count = space.reduce((total, { nodes }) => total * nodes, 1);
  if (scheme === 'elements' && count > LIMITS.elementNodes) {
    reader.report(
      ['problem', 'scheme'],
      `Finite elements take at most ${LIMITS.elementNodes} nodes, not ${count}. Use fewer, or choose differences.`,
    );
  }
  if (isCollocation(scheme) && space.length > 1) {
    reader.report(
      ['problem', 'scheme'],
      'Chebyshev collocation needs an interval. Choose differences or elements.',
    );
  } else if (isCollocation(scheme) && count > LIMITS.chebyshevNodes) {
    reader.report(
      ['problem', 'scheme'],
      `Chebyshev collocation takes at most ${LIMITS.chebyshevNodes} nodes, not ${count}. It needs far fewer than differences: try 20.`,
    );
  }
  return scheme;
}

function resolveDistributed(problem: PdeProblem, space: ResolvedSpace[], reader: FieldReader): string[] {
  const names = distributedNames(problem);
  const values = space.reduce((total, { nodes }) => total * nodes, names.length);
  if (values > LIMITS.states) {
    reader.report(
      ['problem', 'controls', problem.controls.findIndex(({ distributed }) => distributed), 'distributed'],
      `The distributed controls have ${values} values in all, and the limit is ${LIMITS.states}. Use fewer nodes.`,
    );
  }
  if (names.length > 0 && problem.controlSet) {
    reader.report(['problem', 'controlSet'], 'A distributed control takes min and max, but no control set.');
  }
  return names;
}

function resolveSpace(problem: PdeProblem, reader: FieldReader): ResolvedSpace[] {
  const names = problem.space.map(({ name }) => name);
  for (const key of Object.keys(problem.edges).filter((one) => !names.includes(one))) {
    reader.report(
      ['problem', 'edges', key],
      `${quote(key)} is not a space variable. Known here: ${names.join(', ')}.`,
    );
  }
  const space = problem.space.map((spec, i): ResolvedSpace => {
    const { name, min, max } = resolveAxis(['problem', 'space', i], spec, reader);
    const nodes = reader.constant(['problem', 'space', i, 'nodes'], spec.nodes);
    if (nodes < FEWEST_NODES || nodes % 1 > 0) {
      reader.report(
        ['problem', 'space', i, 'nodes'],
        `This must be a whole number, at least ${FEWEST_NODES}, not ${nodes}.`,
      );
    }
    return { name, min, max, nodes, edges: resolveEdges(problem, spec, reader) };
  });
  const sizes = space.map(({ nodes }) => nodes);
  if (sizes.reduce((total, nodes) => total * nodes) > LIMITS.pdeNodes) {
    reader.report(
      ['problem', 'space', sizes.indexOf(Math.max(...sizes)), 'nodes'],
      `A grid of ${sizes.join(' × ')} nodes is too large; the limit is ${LIMITS.pdeNodes} in all.`,
    );
  }
  return space;
}

function resolveEdges(
  problem: PdeProblem,
  { name }: SpaceSpec,
  reader: FieldReader,
): [ResolvedEdge, ResolvedEdge] {
  const path = ['problem', 'edges', name];
  const isGiven = Object.hasOwn(problem.edges, name);
  if (!isGiven) reader.report(path, `The two edges of ${name} are missing.`);
  const [low, high]: EdgeSpec[] = isGiven
    ? problem.edges[name]
    : [{ kind: 'dirichlet' }, { kind: 'dirichlet' }];
  if ((low.kind === 'periodic') !== (high.kind === 'periodic')) {
    reader.report(path, `Periodic edges come in pairs: make both edges of ${name} periodic, or neither.`);
  }
  return [resolveEdge([...path, 0], low, reader), resolveEdge([...path, 1], high, reader)];
}

function resolveEdge(path: FieldPath, spec: EdgeSpec, reader: FieldReader): ResolvedEdge {
  const value = reader.formula([...path, 'value'], spec.value ?? 0);
  if (spec.kind === 'periodic' && !isNumber(value, 0))
    reader.report([...path, 'value'], 'A periodic edge takes no value.');
  if (spec.kind !== 'robin') {
    return {
      kind: spec.kind,
      a: Number(spec.kind === 'dirichlet'),
      b: Number(spec.kind === 'neumann'),
      value,
    };
  }
  const [a, b] = [reader.constant([...path, 'a'], spec.a), reader.constant([...path, 'b'], spec.b)];
  if (a === 0 && b === 0) reader.report(path, 'On a Robin edge, a and b cannot both be 0.');
  return { kind: 'robin', a, b, value };
}

function resolveReference(
  problem: PdeProblem,
  firstStart: Expr | undefined,
  reader: FieldReader,
): ResolvedPde['reference'] {
  const spec = problem.reference;
  const path = ['problem', 'reference'];
  if (spec === undefined) return problem.potential === undefined ? undefined : { kind: 'stationary' };
  if (typeof spec !== 'object') return { kind: 'formula', value: reader.formula(path, spec) };
  reader.expectCount([...path, 'control'], spec.control, 'formula', problem.controls.length, 'control');
  const start = reader.optionalFormula([...path, 'start'], spec.start) ?? firstStart;
  if (!start) reader.report([...path, 'start'], 'The reference needs a start, here or in "starts".');
  const control = spec.control.map((text, i) => reader.formula([...path, 'control', i], text));
  return { kind: 'trajectory', control, start: start ?? number(NaN) };
}
