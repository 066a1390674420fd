/** One player's best move against a Hamiltonian: in closed form where the formula allows, else by a search. */
import { polynomialDegree } from '../../../formula/degree';
import { derivative } from '../../../formula/derivative';
import { build, simplify } from '../../../formula/simplify';
import { apply, dependsOn, type Expr, number, substitute, variable } from '../../../formula/tree';
import { compileScalar, compileVector } from '../../../model/compile';
import { admit, sampleControls } from '../../../model/controls';
import type { ControlSpace, Vector } from '../../../model/model';
import { type Axis, clamp, isBounded } from '../../../numerics/axis';

/** The arguments of the Hamiltonian. `x` holds the state and then the costate. */
export interface Position {
  x: Vector;
  u: Vector;
  w: Vector;
  t: number;
}

const MOST_SAMPLES = 250;
const MOST_SWEEPS = 200;
const MOST_PROBES = 400;
const FINEST_STEP = 1e-5;
/** A move this large means that the Hamiltonian has no bottom. */
const RUNAWAY = 1e12;

/** Drops the added terms that none of `names` enters. */
export function partIn(expr: Expr, names: ReadonlySet<string>): Expr {
  if (!dependsOn(expr, names)) return number(0);
  if (expr.kind !== 'apply') return expr;
  const { operator, args } = expr;
  if (operator === '+' || operator === '-' || operator === 'negate') {
    return build(operator, ...args.map((arg) => partIn(arg, names)));
  }
  const moving = args.map((arg) => dependsOn(arg, names));
  const isScaled = operator === '*' ? !(moving[0] && moving[1]) : operator === '/' && !moving[1];
  return isScaled ? build(operator, ...args.map((arg, k) => (moving[k] ? partIn(arg, names) : arg))) : expr;
}

function withoutAngle(expr: Expr, name: string): Expr {
  if (expr.kind !== 'apply') return expr;
  const [first] = expr.args;
  const isWave = expr.operator === 'cos' || expr.operator === 'sin';
  if (isWave && first.kind === 'variable' && first.name === name) return variable(expr.operator);
  return apply(expr.operator, ...expr.args.map((arg) => withoutAngle(arg, name)));
}

/** In one variable v, a function may be a·v + ½b·v², or a·cos v + b·sin v. */
function formIn(cost: Expr, name: string, axis: Axis): { isAngle: boolean; a: Expr; b: Expr } | undefined {
  const own = new Set([name]);
  const part = partIn(cost, own);
  if (polynomialDegree(part, own) <= 2) {
    const slope = derivative(part, name);
    const a = simplify(substitute(slope, new Map([[name, number(0)]])));
    return { isAngle: false, a, b: derivative(slope, name) };
  }
  const waves = withoutAngle(part, name);
  const isFullTurn = isBounded(axis) && axis.max - axis.min >= 2 * Math.PI - 1e-9;
  if (!isFullTurn || dependsOn(waves, own) || polynomialDegree(waves, new Set(['cos', 'sin'])) > 1)
    return undefined;
  return { isAngle: true, a: derivative(waves, 'cos'), b: derivative(waves, 'sin') };
}

function bestOnAxis({ min, max }: Axis, isAngle: boolean, a: number, b: number): number {
  if (isAngle) {
    const angle = Math.atan2(-b, -a);
    return angle - 2 * Math.PI * Math.floor((angle - min) / (2 * Math.PI));
  }
  if (b > 0) return clamp(-a / b, min, max);
  if (b < 0 && max - min === Infinity) return Infinity;
  const slope = b < 0 ? a + (b * (min + max)) / 2 : a;
  return slope > 0 ? min : slope < 0 || b < 0 ? max : clamp(0, min, max);
}

/** Sets `move` to the best of some samples, and returns a step that reaches halfway to the next. */
function scanner(space: ControlSpace, move: Vector, cost: () => number): () => number {
  const count = clamp(Math.floor(MOST_SAMPLES ** (1 / move.length)), 1, 17);
  const samples = sampleControls(space, Array(move.length).fill(count));
  return () => {
    let [best, least] = [samples[0], Infinity];
    for (const sample of samples) {
      move.set(sample);
      const value = cost();
      if (value < least) [best, least] = [sample, value];
    }
    move.set(best);
    return 0.5 / count;
  };
}

/** Minimises any function of `move`: samples, and then a compass search from the best. */
export function searcher(space: ControlSpace, move: Vector, cost: () => number): () => void {
  const { axes, set } = space;
  const scan = scanner(space, move, cost);
  if (set?.kind === 'list') return scan;
  const widths = axes.map((axis) => (set ? 2 * set.radius : isBounded(axis) ? axis.max - axis.min : 10));
  const best = move.slice();
  return () => {
    let step = scan();
    let least = cost();
    best.set(move);
    for (let probe = 0; probe < MOST_PROBES && step > FINEST_STEP; probe++) {
      const before = least;
      for (let k = 0; k < 2 * axes.length; k++) {
        move[k >> 1] += (k & 1 ? -step : step) * widths[k >> 1];
        admit(space, move);
        const value = cost();
        if (value < least) {
          least = value;
          best.set(move);
        } else move.set(best);
      }
      step *= least < before ? 1.5 : 0.3;
      if (step > RUNAWAY) return void move.fill(Infinity);
    }
  };
}

/** A function that sets `move`, the variables `names` of `at`, to the minimiser of `cost`. */
export function minimiser(
  cost: Expr,
  names: string[],
  space: ControlSpace,
  at: Position,
  move: Vector,
): () => void {
  const { axes, set } = space;
  if (names.length === 0) return () => {};
  const own = new Set(names);
  const compiled = compileScalar('x, u, w, t', partIn(cost, own));
  const evaluate = (): number => compiled(at.x, at.u, at.w, at.t);
  const search = searcher(space, move, evaluate);
  const forms = names.flatMap((name, j) => formIn(cost, name, axes[j]) ?? []);
  if (set?.kind === 'list' || forms.length < names.length) return search;

  const ab = new Float64Array(2 * names.length);
  const isAngle = forms.map((form) => form.isAngle);
  if (forms.some(({ a, b }) => dependsOn(a, own) || dependsOn(b, own))) {
    if (set) return search;
    const scan = scanner(space, move, evaluate);
    const coefficients = forms.map(({ a, b }) => compileVector('x, u, w, t', [a, b]));
    return () => {
      scan();
      for (let sweep = 0, change = 1; sweep < MOST_SWEEPS && change > 1e-9; sweep++) {
        change = 0;
        for (let j = 0; j < move.length; j++) {
          coefficients[j](at.x, at.u, at.w, at.t, ab);
          const next = bestOnAxis(axes[j], isAngle[j], ab[0], ab[1]);
          change += Math.abs(next - move[j]);
          move[j] = next;
        }
      }
    };
  }

  const coefficients = compileVector(
    'x, u, w, t',
    forms.flatMap(({ a, b }) => [a, b]),
  );
  if (set?.kind !== 'ball') {
    return () => {
      coefficients(at.x, at.u, at.w, at.t, ab);
      for (let j = 0; j < move.length; j++)
        move[j] = bestOnAxis(axes[j], isAngle[j], ab[2 * j], ab[2 * j + 1]);
    };
  }
  if (isAngle.includes(true)) return search;
  return () => {
    coefficients(at.x, at.u, at.w, at.t, ab);
    let steepest = Number.MIN_VALUE;
    for (let j = 0; j < move.length; j++) {
      if (ab[2 * j + 1] !== ab[1] || ab[1] < 0) return search();
      steepest = Math.max(steepest, Math.abs(ab[2 * j]));
    }
    // The minimum of a round bowl is the projection of its bottom; a slope has its bottom far downhill.
    for (let j = 0; j < move.length; j++) {
      move[j] = ab[1] > 0 ? -ab[2 * j] / ab[1] : set.center[j] - 1e9 * set.radius * (ab[2 * j] / steepest);
    }
    admit(space, move);
  };
}
