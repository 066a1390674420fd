/** Whether V can be expected to be smooth, judged from the problem alone. */
import type { Expr, Operator } from '../../../formula/tree';
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { probePoints, scalesOf } from '../scales';
import { hasConvexHamiltonian } from '../smooth/convexity';

const SMOOTH = new Set<Operator>([
  '+',
  '-',
  '*',
  '/',
  '^',
  'negate',
  'sin',
  'cos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'exp',
]);
/** Nonlinear dynamics get this many of their own time scales: too few for optimal paths to cross. */
const SHORT_HORIZON = 1;

/** Division and powers count only where they can have no pole and no root. */
function isSmooth(expr: Expr): boolean {
  if (expr.kind !== 'apply') return true;
  const { operator, args } = expr;
  const second = args[1]?.kind === 'number' ? args[1].value : NaN;
  if (operator === '/' && Number.isNaN(second)) return false;
  if (operator === '^' && !(Number.isInteger(second) && second >= 0)) return false;
  return SMOOTH.has(operator) && args.every(isSmooth);
}

/** Smooth formulas and a control that depends smoothly on ∇V: only crossing paths can then make a kink. */
export function hasSmoothData(model: Model): boolean {
  const { formulas, endFormulas, controls } = model;
  return (
    formulas !== undefined &&
    [...formulas.dynamics, formulas.runningCost, ...(endFormulas ? [endFormulas.terminalCost] : [])].every(
      isSmooth,
    ) &&
    !controls.set &&
    controls.axes.every(({ min, max }) => min === -Infinity && max === Infinity) &&
    model.states.every(({ periodic }) => !periodic) &&
    hasConvexHamiltonian(model)
  );
}

function isConvex(points: Vector[], cost: (x: Vector) => number): boolean {
  return points.slice(1).every((a, i) => {
    const b = a.map((entry, k) => entry + 0.1 * (points[i >> 1][k] - entry));
    const mean = (cost(a) + cost(b)) / 2;
    return cost(a.map((entry, k) => (entry + b[k]) / 2)) <= mean + 1e-12 * Math.abs(mean);
  });
}

/** Convex costs keep optimal paths apart: for ever under linear dynamics, and otherwise for a short time. */
export function expectsSmoothValue(model: Model): boolean {
  if (!hasSmoothData(model)) return false;
  const { kind, time } = model.horizon;
  const end = kind === 'finite' ? time : 0;
  const points = probePoints(model.states);
  const rest = restControl(model.controls);
  return (
    isConvex(points, (x) => model.runningCost(x, rest, end / 2)) &&
    isConvex(points, (x) => model.terminalCost(x, end)) &&
    (model.traits.dynamicsDegree <= 1 || time * scalesOf(model).stiffness <= SHORT_HORIZON)
  );
}
