/**
 * The bracket of the semi-Lagrangian scheme, Q(x, u) = cost + factor · I[V](x + Δt f(x, u)), compiled for one
 * model and grid. In general cost = Δt ℓ and factor = exp(-λΔt); under Kruzhkov's transform cost = 0 and
 * factor = exp(-Δt ℓ / scale). What depends on x alone or on u alone is computed outside the inner loop.
 */
import { toCode } from '../../formula/code';
import { apply, dependsOn, type Expr, number, variable, variablesOf } from '../../formula/tree';
import { controlSlot, type Model, stateSlot, type Vector } from '../../model/model';
import type { Grid } from '../../numerics/grid';
import { confineCode, eachAxis, interpolateCode } from './stencil-code';

/** V at a foot outside the grid is `keep` times V at the nearest point of the grid, plus `extra`. */
export interface Exterior {
  keep: 0 | 1;
  extra(foot: Vector, t: number, values: ArrayLike<number>): number;
}

export interface BracketSpec {
  model: Model;
  grid: Grid;
  step: number;
  kruzhkovScale?: number;
  exterior: Exterior;
  samples: Vector[];
}

export interface Bracket {
  moveTo(x: Vector, t: number): void;
  at(values: ArrayLike<number>, u: Vector): number;
  /** The index of the best sample, the first among equals. Its Q is left in `least[0]`. */
  scan(values: ArrayLike<number>): number;
  least: Vector;
  /** Left by `at`: the foot in cells, as it is and confined to the grid, then cost and factor. */
  foot: Vector;
  /** With noise, one such block per branch, its weight folded into cost and factor. */
  stencil: Vector;
  /** Left by `at` in a game: the disturbance that answers u. */
  worst?: Vector;
}

/** Cuts out the largest parts of a formula that depend on the state alone or on the control alone. */
class Hoister {
  readonly stateTerms: string[] = [];
  readonly controlTerms: string[] = [];
  private readonly controls: Set<string>;

  constructor(model: Model) {
    this.controls = new Set(model.controls.axes.map((_, j) => controlSlot(j)));
  }

  code(expr: Expr): string {
    return toCode(this.hoist(expr), (name) => name);
  }

  private hoist(expr: Expr): Expr {
    if (expr.kind === 'number') return expr;
    if (!dependsOn(expr, this.controls)) return this.term('s', this.stateTerms, expr);
    if (expr.kind === 'variable' || [...variablesOf(expr)].every((name) => this.controls.has(name))) {
      return this.term('c', this.controlTerms, expr);
    }
    return apply(expr.operator, ...expr.args.map((arg) => this.hoist(arg)));
  }

  private term(prefix: string, terms: string[], expr: Expr): Expr {
    const code = toCode(expr, (name) => name);
    if (!terms.includes(code)) terms.push(code);
    return variable(`${prefix}${terms.indexOf(code)}`);
  }
}

interface Pieces {
  stateTerms: string[];
  controlTerms: string[];
  /** Statements that define `p0`, `p1`, …, `cost` and `factor` from the terms. */
  body: string;
}

/** `rates` and `running` are f and ℓ. */
function stepFormulas(
  { model, grid, step, kruzhkovScale }: BracketSpec,
  rates: Expr[],
  running: Expr,
): Expr[] {
  const times = (factor: number, expr: Expr): Expr => apply('*', number(factor), expr);
  const inCells = (k: number, expr: Expr): Expr =>
    apply('/', apply('-', expr, number(grid.axes[k].min)), number(grid.spacing[k]));
  const feet = rates.map((rate, k) =>
    model.discrete
      ? inCells(k, rate)
      : apply('+', inCells(k, variable(stateSlot(k))), times(step / grid.spacing[k], rate)),
  );
  return kruzhkovScale
    ? [...feet, number(0), apply('exp', times(-step / kruzhkovScale, running))]
    : [...feet, times(step, running), number(Math.exp(-model.horizon.discount * step))];
}

function piecesOf(spec: BracketSpec): Pieces {
  const { model, grid } = spec;
  const names = [...grid.axes.map((_, k) => `p${k}`), 'cost', 'factor'];
  const define = (codes: string[]): string => codes.map((code, i) => `let ${names[i]} = ${code};`).join('\n');
  if (model.formulas) {
    const hoister = new Hoister(model);
    const formulas = stepFormulas(spec, model.formulas.dynamics, model.formulas.runningCost);
    const body = define(formulas.map((formula) => hoister.code(formula)));
    return { stateTerms: hoister.stateTerms, controlTerms: hoister.controlTerms, body };
  }
  const slots = new Map(grid.axes.map((_, k) => [stateSlot(k), `state[${k}]`]));
  const rates = grid.axes.map((_, k) => variable(`rates[${k}]`));
  const codes = stepFormulas(spec, rates, variable('running')).map((formula) =>
    toCode(formula, (name) => slots.get(name) ?? name),
  );
  return {
    stateTerms: [],
    controlTerms: model.controls.axes.map((_, j) => controlSlot(j)),
    body: `${model.controls.axes.map((_, j) => `control[${j}] = c${j};`).join(' ')}
      model.dynamics(state, control, time[0], rates);
      const running = model.runningCost(state, control, time[0]);
      ${define(codes)}`,
  };
}

export function compileBracket(spec: BracketSpec): Bracket {
  const { model, grid, exterior, samples } = spec;
  const { stateTerms, controlTerms, body } = piecesOf(spec);
  const d = grid.dimension;
  const width = controlTerms.length;
  const lines = (items: readonly unknown[], line: (i: number) => string): string =>
    items.map((_, i) => line(i)).join('\n');

  const loadState = lines(stateTerms, (i) => `const s${i} = terms[${i}];`);
  const loadControl = `${lines(model.controls.axes, (j) => `const ${controlSlot(j)} = u[${j}];`)}
    ${lines(controlTerms, (i) => `const c${i} = ${controlTerms[i]};`)}`;
  const evaluate = `${body}
    ${confineCode(grid)}
    ${interpolateCode(grid)}
    if (outside) {
      ${eachAxis(grid, (k) => `point[${k}] = ${grid.axes[k].min} + p${k} * ${grid.spacing[k]};`)}
      cost += factor * exterior.extra(point, time[0] + ${spec.step}, values);
      factor *= ${exterior.keep};
    }
    const bracket = cost + factor * interpolated;`;

  const source = `'use strict';
    const vector = (length) => new Float64Array(length);
    const terms = vector(${stateTerms.length}), table = vector(${samples.length * width});
    const state = vector(${d}), rates = vector(${d}), point = vector(${d}), control = vector(${model.controlCount});
    const time = vector(1), least = vector(1), foot = vector(${d}), stencil = vector(${d + 2});
    samples.forEach((u, sample) => {
      ${loadControl}
      ${lines(controlTerms, (i) => `table[sample * ${width} + ${i}] = c${i};`)}
    });
    function moveTo(x, t) {
      time[0] = t;
      ${eachAxis(grid, (k) => `const ${stateSlot(k)} = (state[${k}] = x[${k}]);`)}
      ${lines(stateTerms, (i) => `terms[${i}] = ${stateTerms[i]};`)}
    }
    function at(values, u) {
      ${loadState}
      ${loadControl}
      ${evaluate}
      ${eachAxis(grid, (k) => `foot[${k}] = p${k}; stencil[${k}] = q${k};`)}
      stencil[${d}] = cost;
      stencil[${d + 1}] = factor;
      return bracket;
    }
    function scan(values) {
      ${loadState}
      let best = Infinity, chosen = 0;
      for (let sample = 0; sample < ${samples.length}; sample++) {
        ${lines(controlTerms, (i) => `const c${i} = table[sample * ${width} + ${i}];`)}
        ${evaluate}
        if (bracket < best) { best = bracket; chosen = sample; }
      }
      least[0] = best;
      return chosen;
    }
    return { moveTo, at, scan, least, foot, stencil };`;
  return new Function('model', 'exterior', 'samples', source)(model, exterior, samples) as Bracket;
}
