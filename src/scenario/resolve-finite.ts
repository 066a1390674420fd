/** Problems with finitely many states: `ode` and `linear`. */
import { simplify } from '../formula/simplify';
import type { Axis } from '../numerics/axis';
import { stateNames } from './declarations';
import type { Constant, LinearProblem, OdeProblem, StartSpec } from './document';
import { isFamily } from './families';
import { count, type FieldReader } from './field-reader';
import { isInequality, resolveAxes, resolveCommon, resolveRestControl } from './resolve-common';
import { resolveUncertainty } from './resolve-noise';
import type { ResolvedLinear, ResolvedOde } from './resolved';

type Shared = Omit<ResolvedOde, 'kind' | 'dynamics' | 'runningCost'>;

export function resolveOde(problem: OdeProblem, starts: StartSpec[], reader: FieldReader): ResolvedOde {
  reader.expectCount(['problem', 'dynamics'], problem.dynamics, 'equation', problem.states.length, 'state');
  const members = reader.members('states');
  return {
    kind: 'ode',
    dynamics: problem.dynamics.flatMap((text, i) => {
      const path = ['problem', 'dynamics', i];
      if (!isFamily(problem.states[i])) return [reader.formula(path, text)];
      return members
        .filter(({ place }) => place === i)
        .map(({ member }) => reader.formula(path, text, member));
    }),
    runningCost: reader.formula(['problem', 'runningCost'], problem.runningCost),
    ...resolveShared(problem, starts, reader),
  };
}

export function resolveLinear(
  problem: LinearProblem,
  starts: StartSpec[],
  reader: FieldReader,
): ResolvedLinear {
  const n = problem.A.length;
  // A B that was typed as a row says nothing of the number of controls.
  const m = problem.B.length === n ? problem.B[0].length : problem.R.length;
  const matrix = (
    key: string,
    rows: Constant[][],
    height: number,
    width: number,
    why: string,
  ): number[][] => {
    const ragged = rows.findIndex((row) => row.length !== rows[0].length);
    if (ragged >= 0) {
      const found = count(rows[ragged].length, 'entry', 'entries');
      reader.report(
        ['problem', key, ragged],
        `Row ${ragged + 1} of ${key} has ${found}, but row 1 has ${rows[0].length}.`,
      );
    } else if (rows.length !== height || (rows[0]?.length ?? 0) !== width) {
      const found = `${rows.length} × ${rows[0]?.length ?? 0}`;
      reader.report(['problem', key], `${key} is ${found}, but must be ${height} × ${width}: ${why}.`);
    }
    return rows.map((row, i) => row.map((entry, j) => reader.constant(['problem', key, i, j], entry)));
  };
  const perState = 'a row and a column for each state';
  const mixed = 'a row for each state and a column for each control';
  if (problem.states) reader.expectCount(['problem', 'states'], problem.states, 'state', n, 'row');
  if (problem.controls)
    reader.expectCount(['problem', 'controls'], problem.controls, 'control', m, 'B column');
  if (m === 0) reader.report(['problem', 'B'], 'B needs at least one column.');
  return {
    kind: 'linear',
    A: matrix('A', problem.A, n, n, perState),
    B: matrix('B', problem.B, n, m, mixed),
    Q: matrix('Q', problem.Q, n, n, perState),
    R: matrix('R', problem.R, m, m, 'a row and a column for each column of B'),
    N: problem.N && matrix('N', problem.N, n, m, mixed),
    E: problem.E && matrix('E', problem.E, n, n, perState),
    ...resolveShared(problem, starts, reader),
  };
}

function resolveShared(
  problem: OdeProblem | LinearProblem,
  starts: StartSpec[],
  reader: FieldReader,
): Shared {
  const { boundary, equilibrium } = problem;
  const states: Axis[] =
    (problem.states && resolveAxes('states', problem.states, reader)) ??
    stateNames(problem).map((name) => ({ name, min: -Infinity, max: Infinity, periodic: false }));
  const common = resolveCommon(problem, reader);
  const discrete = problem.time === 'discrete';
  if (discrete && common.horizon.time % 1 > 0) {
    reader.report(['problem', 'horizon', 'time'], 'In discrete time the horizon is a whole number of steps.');
  }
  if (boundary && !problem.states)
    reader.report(['problem', 'boundary'], 'A boundary needs a box. Give "states" with min and max.');
  return {
    ...common,
    states,
    discrete,
    boundary:
      boundary?.kind === 'value'
        ? { kind: 'value', value: reader.formula(['problem', 'boundary', 'value'], boundary.value) }
        : boundary,
    obstacle: resolveObstacle(problem, reader),
    ...resolveUncertainty(problem, states.length, reader),
    equilibrium: equilibrium && {
      state: reader.vector(['problem', 'equilibrium', 'state'], equilibrium.state, states.length, 'state'),
      control: resolveRestControl(equilibrium.control, common.controls, reader),
    },
    starts: starts.map((start, i) => {
      if (Array.isArray(start)) return reader.vector(['starts', i], start, states.length, 'state');
      if (states.length === 1) return [reader.constant(['starts', i], start)];
      reader.report(
        ['starts', i],
        `Each start is a list of ${states.length} numbers, so "starts" is a list of lists.`,
      );
      return [];
    }),
  };
}

function resolveObstacle(
  { obstacle, obstacleCost }: OdeProblem | LinearProblem,
  reader: FieldReader,
): Shared['obstacle'] {
  const [path, costPath] = [
    ['problem', 'obstacle'],
    ['problem', 'obstacleCost'],
  ];
  if (obstacle === undefined) {
    if (obstacleCost !== undefined)
      reader.report(costPath, 'There is no "obstacle" that this could be the cost of.');
    return undefined;
  }
  const written = reader.written(path, obstacle);
  const region = written && simplify(written);
  if (written && !isInequality(written)) {
    reader.report(
      path,
      'The obstacle must be an inequality, such as x^2 + y^2 < 0.25. Join several with "or".',
    );
  } else if (region?.kind === 'number') reader.report(path, 'The obstacle does not depend on the state.');
  return region && { region, cost: reader.optionalFormula(costPath, obstacleCost) };
}
