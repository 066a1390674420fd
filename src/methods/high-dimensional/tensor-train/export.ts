/** The feedback in the export notation, after `feedback.ts`, `law.ts` and the kernel that evaluates a train. */
import { derivative } from '../../../formula/derivative';
import { controlSlot } from '../../../model/model';
import { vectorFunction } from '../../export/formula';
import { periodOf } from '../../export/library';
import { ExportRefusal, int, type Part, type Program, real, stacked, when } from '../../export/program';
import type { Feedback } from './feedback';
import { TensorTrain } from './train';

/** Defines `<name>_gradient(z, p)`. */
function trainParts(name: string, { box, order, cores, ranks }: TensorTrain): Part[] {
  const N = name.toUpperCase();
  const widest = Math.max(...ranks);
  return [
    int('TERMS', cores[0].size, 'Legendre polynomials per state'),
    int('ORDER', order, 'the state that each core takes'),
    real(`${N}_CENTRE`, box.centre, `the centre of the ${name} box, from the rest point`),
    real(`${N}_HALF`, box.halfWidth, 'half its width'),
    int(`${N}_RANKS`, ranks, 'the ranks of its train'),
    int(`${N}_WIDEST`, widest, 'the largest rank'),
    int(`${N}_ROOM`, widest * order.length, 'a vector of that length for each core'),
    stacked(
      `${N}_CORES`,
      cores.map(({ data }) => data),
      'core by core: left index, degree, right index',
    ),
    `
# Writes the Legendre polynomials at s, and their slopes.
void legendre(real s, out real values[], out real slopes[])
  values[0] = 1
  values[1] = s
  slopes[0] = 0
  slopes[1] = 1
  for m < TERMS - 2
    values[m + 2] = ((2 * m + 3) * s * values[m + 1] - (m + 1) * values[m]) / (m + 2.0)
    slopes[m + 2] = s * slopes[m + 1] + (m + 2) * values[m + 1]`,
    `
# Writes the gradient of the ${name} train, by products from the left and then from the right.
void ${name}_gradient(real z[], out real p[])
  real values[TERMS]
  real slopes[TERMS]
  real carried[${N}_WIDEST]
  real fresh[${N}_WIDEST]
  real tilted[${N}_ROOM]
  int at = 0
  carried[0] = 1
  for k < STATES
    legendre((z[ORDER[k]] - ${N}_CENTRE[ORDER[k]]) / ${N}_HALF[ORDER[k]], values, slopes)
    for b < ${N}_WIDEST: fresh[b] = 0
    for a < ${N}_RANKS[k]
      for m < TERMS
        for b < ${N}_RANKS[k + 1]
          fresh[b] += carried[a] * values[m] * ${N}_CORES[at]
          tilted[k * ${N}_WIDEST + b] += carried[a] * slopes[m] * ${N}_CORES[at]
          at += 1
    for b < ${N}_WIDEST: carried[b] = fresh[b]
  carried[0] = 1
  for back < STATES
    int c = STATES - 1 - back
    int i = ORDER[c]
    int after = ${N}_RANKS[c + 1]
    legendre((z[i] - ${N}_CENTRE[i]) / ${N}_HALF[i], values, slopes)
    p[i] = 0
    for b < after: p[i] += tilted[c * ${N}_WIDEST + b] * carried[b] / ${N}_HALF[i]
    at -= ${N}_RANKS[c] * TERMS * after
    for a < ${N}_RANKS[c]
      fresh[a] = 0
      for m < TERMS
        for b < after: fresh[a] += ${N}_CORES[at + (a * TERMS + m) * after + b] * values[m] * carried[b]
    for a < ${N}_WIDEST: carried[a] = fresh[a]`,
  ];
}

function innerParts({ inner }: Feedback): Part[] {
  if (!inner) return [];
  const radius = real('INNER_REACH', inner.halfWidth, 'half the width of the inner box');
  if (inner.value instanceof TensorTrain) return [radius, ...trainParts('inner', inner.value)];
  return [
    radius,
    real('RICCATI', inner.value.P.data, 'the matrix P of the linear regulator, row by row'),
    `
# Writes the gradient of z'Pz.
void inner_gradient(real z[], out real p[])
  for i < STATES
    p[i] = 0
    for j < STATES: p[i] += 2 * RICCATI[i * STATES + j] * z[j]`,
  ];
}

/** Defines `steer(x, p, v)`: the step from the rest control to the best one, without bounds. */
function steeringParts({ model, law }: Feedback): Part[] {
  const head =
    '\n# Writes the step from the rest control to the one that minimises the Hamiltonian.\nvoid steer(real x[], real p[], out real v[])';
  if (law.gain) {
    return [
      real('GAIN', law.gain.data, 'from the gradient of V to the control, row by row'),
      `${head}
  for j < CONTROLS
    v[j] = 0
    for i < STATES: v[j] -= GAIN[j * STATES + i] * p[i]`,
    ];
  }
  const { formulas, controlCount } = model;
  if (!law.inverse || !formulas)
    throw new ExportRefusal(
      'This feedback can be written out only if the weight of the controls does not depend on the state.',
    );
  const slopes = [...formulas.dynamics, formulas.runningCost].flatMap((expr) =>
    Array.from({ length: controlCount }, (_, j) => derivative(expr, controlSlot(j))),
  );
  return [
    int('SLOPES', slopes.length, 'derivatives by the controls'),
    real(
      'WEIGHT_INVERSE',
      law.inverse.data,
      'the inverse of the second derivative of the cost by the controls',
    ),
    vectorFunction(
      'The derivatives by the controls: a row for each rate, and one for the cost.',
      'by_control',
      slopes,
    ),
    `${head}
  real f[SLOPES]
  by_control(x, U_REST, 0, f)
  for j < CONTROLS: v[j] = 0
  for k < CONTROLS
    real pull = f[STATES * CONTROLS + k]
    for i < STATES: pull += f[i * CONTROLS + k] * p[i]
    for j < CONTROLS: v[j] -= WEIGHT_INVERSE[j * CONTROLS + k] * pull`,
  ];
}

export function trainProgram(feedback: Feedback): Program {
  const { model, law, train, inner } = feedback;
  const wraps = model.states.some(({ periodic }) => periodic);
  const finite = (reach: Float64Array): Float64Array => reach.map((size) => (size < Infinity ? size : 0));
  const gradient = `
  real largest = 0
  for i < STATES: largest = max(largest, abs(z[i]) / INNER_REACH[i])
  if largest <= 1
    inner_gradient(z, p)
  else
    outer_gradient(z, p)`;
  const softening = `
  for j < CONTROLS
    real reach = BELOW[j]
    if v[j] > 0: reach = ABOVE[j]
    if reach > 0: v[j] = reach * tanh(v[j] / reach)`;
  return {
    summary:
      'The control minimises the Hamiltonian for the gradient of V, which is a tensor train of Legendre series.',
    entry: 'train_law',
    parts: [
      real('X_REST', law.rest.state, 'the state at the equilibrium'),
      real('U_REST', law.rest.control, 'the control at the equilibrium'),
      real('X_PERIOD', model.states.map(periodOf), 'the period of a state that is an angle, else 0'),
      real('BELOW', finite(law.reach.below), 'from the rest control to a softened lower bound; 0 for none'),
      real('ABOVE', finite(law.reach.above), 'the same for an upper bound'),
      ...trainParts('outer', train),
      ...innerParts(feedback),
      ...steeringParts(feedback),
      `
# The feedback.
void train_law(real x[], real t, out real u[])
  real z[STATES]
  real p[STATES]
  real v[CONTROLS]
  for i < STATES: z[i] = ${when(wraps, 'short_way(x[i] - X_REST[i], X_PERIOD[i])', 'x[i] - X_REST[i]')}${when(inner, gradient, '\n  outer_gradient(z, p)')}
  steer(x, p, v)${when(law.softens, softening)}
  for j < CONTROLS: u[j] = U_REST[j] + v[j]`,
    ],
    toShrink: 'Try a lower rank limit or fewer polynomials.',
  };
}
