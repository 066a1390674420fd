/** A PDE as an ODE by the method of lines. `docs/pde.md` describes the discretisation. */
import { negate } from '../../formula/simplify';
import { type Expr, number, variable, variablesOf } from '../../formula/tree';
import type { FieldPath } from '../../scenario/input-error';
import type { ResolvedPde } from '../../scenario/resolved';
import { compileVector, disturbanceSlot, NO_VALUES, slotNames } from '../compile';
import { alternativesOf, conditionsOf } from '../conditions';
import { restControl } from '../controls';
import { describePoint, notFinite } from '../domain-check';
import { lazy } from '../lazy';
import {
  controlSlot,
  type Derivatives,
  type Formulas,
  type Model,
  stateSlot,
  type Traits,
  type Vector,
} from '../model';
import { MOST_WRITTEN_VARIABLES } from '../symbolic';
import { marginOf } from '../target';
import { densityRates, stationaryDensity, withUnitMass } from './density';
import { Discretisation } from './discretisation';
import { FieldDerivatives } from './field-derivatives';
import { FieldFormula } from './field-formula';
import type { Mesh } from './mesh';
import { NodalFormula, nodalSlot } from './nodal-formula';
import { differenceRates, elementRates, type Rates } from './rates';
import { referenceStates } from './reference';
import { joined, stackedRates } from './system';
import { rippleWarnings, upwinded } from './transport';
import { uncertaintyOf } from './uncertainty';
import { writeOut } from './write-out';

const ONE_NODE = Int32Array.of(0);

function demandFinite(mesh: Mesh, nodes: Int32Array, values: Vector, path: FieldPath, when = ''): Vector {
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return values;
  const place = nodes === ONE_NODE ? '' : `at ${describePoint(mesh.space, mesh.positionOf(nodes[bad]))} `;
  throw notFinite(
    path,
    values[bad],
    `${place}${when}`.trim(),
    `Change the formula${when && ' or the start'}.`,
  );
}

function traitsOf(equations: FieldFormula[], cost: FieldFormula): Traits {
  const degreeIn: FieldFormula['degreeIn'] = (chosen) =>
    Math.max(...equations.map((one) => one.degreeIn(chosen)));
  return {
    controlAffine: degreeIn({ controls: true }) <= 1,
    quadraticInControl: cost.degreeIn({ controls: true }) <= 2,
    dynamicsDegree: degreeIn({ states: true, controls: true }),
    costDegree: cost.degreeIn({ states: true, controls: true }),
    dynamicsUseTime: degreeIn({ time: true }) > 0,
    costUsesTime: cost.degreeIn({ time: true }) > 0,
  };
}

/** `pointwise` has each field's equation at the nodes, which shows its traits whatever the scheme. */
function equationOf(
  discretisation: Discretisation,
  { dynamics, otherFields, scheme }: ResolvedPde,
): { pointwise: FieldFormula[]; rates: Rates } {
  const given = discretisation.inSlots(dynamics);
  const equation = scheme === 'upwind' ? upwinded(discretisation, given) : given;
  const { freeNodes } = discretisation.mesh;
  const pointwise = [equation, ...otherFields.map((other) => discretisation.inSlots(other.dynamics))].map(
    (expr) => new FieldFormula(discretisation, expr, freeNodes),
  );
  return {
    pointwise,
    rates:
      scheme === 'elements'
        ? elementRates(discretisation, equation)
        : stackedRates(pointwise.map(differenceRates), freeNodes.length, discretisation.controlCount),
  };
}

function derivativesOf(dynamics: Rates, formulas: FieldFormula[], rest: Vector): Derivatives {
  const [cost, terminal] = formulas.map((formula) => new FieldDerivatives(formula));
  return {
    statePattern: dynamics.pattern,
    stateJacobian: (x, u, t, values) => dynamics.jacobian(x, u, t, values),
    controlJacobian: (x, u, t, out) => dynamics.jacobian(x, u, t, undefined, out),
    costGradient: (x, u, t, byState, byControl) => cost.gradient(x, u, t, byState, byControl),
    costHessian: (x, u, t) => cost.hessian(x, u, t),
    splitCostHessian: (x, u, t) => cost.splitHessian(x, u, t),
    splitTerminalHessian: (x, t) => terminal.splitHessian(x, rest, t).xx,
    terminalGradient: (x, t, out) => terminal.gradient(x, rest, t, out),
    terminalHessian: (x, t) => terminal.hessian(x, rest, t).xx,
  };
}

interface Equations {
  rates: Rates;
  cost: FieldFormula;
}

function writtenOut(
  { rates, cost }: Equations,
  counts: [states: number, controls: number, disturbances: number],
): Formulas {
  const inputs = [stateSlot, controlSlot, disturbanceSlot]
    .flatMap((slot, k) => slotNames(slot, counts[k]))
    .map(variable);
  return { dynamics: rates.writeOut(inputs), runningCost: writeOut(cost, inputs)[0] };
}

/** The game is the same equation with the disturbances as further controls. */
function gameOf(
  problem: ResolvedPde,
  tracked: (t: number) => Vector,
): Pick<Model, 'disturbances'> & Equations {
  const { controls, disturbances, maximize, runningCost } = problem;
  const joint = new Discretisation({
    ...problem,
    controls: [...controls, ...disturbances],
    disturbances: [],
  });
  const { rates } = equationOf(joint, problem);
  const cost = new FieldFormula(
    joint,
    joint.inSlots(maximize ? negate(runningCost) : runningCost),
    ONE_NODE,
    tracked,
  );
  const inputs = new Float64Array(joint.controlCount);
  const join = (u: Vector, w: Vector): Vector => {
    inputs.set(u);
    inputs.set(w, u.length);
    return inputs;
  };
  return {
    rates,
    cost,
    disturbances: {
      axes: disturbances,
      dynamics: (x, u, w, t, out) => out.set(rates.evaluate(x, join(u, w), t)),
      runningCost: (x, u, w, t) => cost.evaluate(x, join(u, w), t)[0],
    },
  };
}

export function pdeModel(problem: ResolvedPde): { model: Model; starts: Vector[] } {
  const { horizon, reference, equilibrium, otherFields, potential } = problem;
  const discretisation = new Discretisation(problem);
  const { mesh, stateCount, controlCount, owners } = discretisation;
  const { freeNodes, allNodes } = mesh;
  const places = Array.from(freeNodes, (node) =>
    mesh.positions.map((coordinates) => Number(coordinates[node].toPrecision(5))).join(', '),
  );
  const axes = problem.controls.flatMap((axis) =>
    problem.distributed.includes(axis.name)
      ? places.map((place) => ({ ...axis, name: `${axis.name}(${place})` }))
      : [axis],
  );
  const controls = { axes, set: problem.controlSet };
  // Costs of the state alone see a controlled edge at this control.
  const rest = restControl(controls);

  const onNodes = (expr: Expr, nodes: Int32Array): NodalFormula =>
    new NodalFormula(mesh, discretisation.inSlots(expr), nodes);
  const stateOf = (expr: Expr, path: FieldPath): Vector =>
    demandFinite(mesh, freeNodes, onNodes(expr, freeNodes).evaluate([], NO_VALUES, 0), path);
  const names = [problem.field, ...otherFields.map(({ name }) => name)];
  const otherStarts = otherFields.map(({ start }, k) =>
    stateOf(start, ['problem', 'otherFields', k, 'start']),
  );
  const startOf = (expr: Expr, path: FieldPath): Vector =>
    potential ? withUnitMass(mesh, stateOf(expr, path), path) : joined([stateOf(expr, path), ...otherStarts]);
  const alone = (first: Vector): Vector =>
    joined([first, ...otherFields.map(() => new Float64Array(first.length))]);
  const starts = problem.starts.map((start, k) => startOf(start, ['starts', k]));
  const profile = new FieldFormula(discretisation, variable(nodalSlot(0)), allNodes);

  // Lazy, because a reference trajectory needs the finished model.
  const tracked = lazy((): ((t: number) => Vector) => {
    if (reference?.kind === 'stationary') return () => stationary!;
    if (reference?.kind !== 'trajectory') {
      const formula = onNodes(reference?.value ?? number(0), allNodes);
      return (t) => formula.evaluate([], NO_VALUES, t);
    }
    const u = new Float64Array(controlCount);
    const schedule = compileVector(
      't',
      owners.map((j) => reference.control[j]),
    );
    const stateAt = referenceStates(
      model,
      startOf(reference.start, ['problem', 'reference', 'start']),
      schedule,
    );
    let last: { t: number; values: Vector } | undefined;
    return (t) => {
      if (last?.t !== t) {
        schedule(t, u);
        last = { t, values: profile.evaluate(stateAt(t), u, t).slice() };
      }
      return last.values;
    };
  });
  const costOf = (expr: Expr): FieldFormula => {
    const signed = discretisation.inSlots(problem.maximize ? negate(expr) : expr);
    return new FieldFormula(discretisation, signed, ONE_NODE, (t) => tracked()(t));
  };
  const { pointwise: dynamics, rates: own } = equationOf(discretisation, problem);
  const rates = potential ? densityRates(discretisation, own, potential) : own;
  const stationary = potential && stationaryDensity(discretisation, rates);
  const potentialAt = potential && onNodes(potential, allNodes);
  const runningCost = costOf(problem.runningCost);
  const terminalCost = costOf(horizon.terminalCost ?? number(0));
  const exactValue = problem.exactValue && costOf(problem.exactValue);
  const { target, terminalConstraint } = horizon;
  const ofState = (expr: Expr): ((x: Vector) => number) => {
    const formula = new FieldFormula(discretisation, discretisation.inSlots(expr), ONE_NODE, (t) =>
      tracked()(t),
    );
    return (x) => formula.evaluate(x, rest, target ? 0 : horizon.time)[0];
  };
  const traits = traitsOf(dynamics, runningCost);
  if (potential) traits.dynamicsDegree = 2;
  if (reference?.kind === 'stationary') traits.costUsesTime = variablesOf(problem.runningCost).has('t');
  if (horizon.kind === 'finite') traits.terminalDegree = terminalCost.degreeIn({ states: true });
  if (target) traits.costUsesTime ||= terminalCost.degreeIn({ time: true }) > 0;

  const game = problem.disturbances.length ? gameOf(problem, (t) => tracked()(t)) : undefined;
  const canWriteOut =
    stateCount + controlCount <= MOST_WRITTEN_VARIABLES && (!reference || reference.kind === 'formula');

  const model: Model = {
    stateCount,
    controlCount,
    states: names.flatMap((name) =>
      places.map((place) => ({
        name: `${name}(${place})`,
        min: -Infinity,
        max: Infinity,
        periodic: false,
      })),
    ),
    controls,
    weights: joined(names.map(() => mesh.stateWeights())),
    discrete: false,
    sign: problem.maximize ? -1 : 1,
    horizon: { kind: horizon.kind, discount: horizon.discount, time: horizon.time },
    boundary: { kind: 'window' },
    traits,
    allCoupled:
      problem.scheme === 'elements' ||
      mesh.collocated ||
      dynamics.some(({ stages }) => stages.some(({ kind }) => kind === 'integral')),
    warnings:
      problem.scheme === 'upwind' || mesh.collocated
        ? []
        : rippleWarnings(discretisation, discretisation.inSlots(problem.dynamics), starts, rest),
    dynamics: (x, u, t, out) => out.set(rates.evaluate(x, u, t)),
    runningCost: (x, u, t) => runningCost.evaluate(x, u, t)[0],
    terminalCost: (x, t) => terminalCost.evaluate(x, rest, t)[0],
    targetMargin: target && ofState(marginOf(target)),
    targetPieces: target && lazy(() => alternativesOf(target, ofState)),
    terminalConstraint: terminalConstraint && conditionsOf(terminalConstraint, ofState),
    disturbances: game?.disturbances,
    writeOut: canWriteOut
      ? lazy(() =>
          writtenOut(game ?? { rates, cost: runningCost }, [
            stateCount,
            controlCount,
            problem.disturbances.length,
          ]),
        )
      : undefined,
    ...uncertaintyOf(problem, discretisation, rest),
    derivatives: derivativesOf(rates, [runningCost, terminalCost], rest),
    nodal: rates.along && { ratesAlong: rates.along, runningCost, terminalCost },
    field: {
      name: problem.field,
      others: names.slice(1),
      space: mesh.space.map(({ name }, axis) => ({ name, nodes: mesh.ticks[axis] })),
      profile: (x, u, t) => profile.evaluate(x, u, t).slice(),
      sample: (field) => alone(Float64Array.from(freeNodes, (node) => field(mesh.positionOf(node)))),
      reference: reference && ((t) => tracked()(t).slice()),
      potential: potentialAt && ((u) => potentialAt.evaluate([], joined([stationary!, u]), 0).slice()),
      controls: problem.distributed.map((name) => {
        const first = owners.indexOf(problem.controls.findIndex((axis) => axis.name === name));
        return {
          name,
          first,
          profile: (u) => Float64Array.from(mesh.stateAt, (state) => (state < 0 ? 0 : u[first + state])),
        };
      }),
    },
    equilibrium: equilibrium
      ? {
          state: alone(stateOf(equilibrium.state, ['problem', 'equilibrium', 'state'])),
          control: Float64Array.from(owners, (j) => equilibrium.control[j]),
        }
      : stationary && { state: stationary, control: new Float64Array(controlCount) },
    exactValue: exactValue && ((x, t) => exactValue.evaluate(x, rest, t)[0]),
  };

  profile.evaluate(new Float64Array(stateCount), rest, 0);
  for (const { axis, side, formula } of discretisation.edges) {
    demandFinite(mesh, formula.nodes, formula.values, [
      'problem',
      'edges',
      mesh.space[axis].name,
      side,
      'value',
    ]);
  }
  if (reference?.kind === 'formula') demandFinite(mesh, allNodes, tracked()(0), ['problem', 'reference']);
  starts.forEach((start, k) => {
    const check = (formula: FieldFormula, t: number, ...path: FieldPath): Vector => {
      const values = formula.evaluate(start, rest, t);
      return demandFinite(
        mesh,
        formula.result.formula.nodes,
        values,
        ['problem', ...path],
        `for start ${k + 1}`,
      );
    };
    check(dynamics[0], 0, 'dynamics');
    otherFields.forEach((_, f) => check(dynamics[f + 1], 0, 'otherFields', f, 'dynamics'));
    check(runningCost, 0, 'runningCost');
    if (horizon.kind === 'finite') check(terminalCost, horizon.time, 'horizon', 'terminalCost');
  });
  return { model, starts };
}
