/** The Hamiltonian at the nodes of a grid: from tables where it has a formula, and otherwise by a search. */
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import { probePoints } from '../scales';
import { searchedHamiltonian } from '../smooth/hamiltonian';

export interface NodalHamiltonian {
  /** The work of one call of `at`, in the tracker's units. */
  work: number;
  /** Whether ∂H/∂p_i is monotone in p_i, so that it is largest at an end of any interval. */
  isConcave: boolean;
  moveTo(node: number, t: number): void;
  /** Returns H, and writes ∂H/∂p. */
  at(p: Vector, velocity: Vector): number;
}

function searched(model: Model, grid: Grid): NodalHamiltonian {
  const hamiltonian = searchedHamiltonian(model);
  const [x, u] = [new Float64Array(grid.dimension), new Float64Array(model.controlCount)];
  let time = 0;
  return {
    work: model.disturbances ? 300 : 30,
    isConcave: !model.disturbances,
    moveTo(node, t) {
      grid.point(node, x);
      time = t;
    },
    at: (p, velocity) => hamiltonian(x, time, p, u, velocity),
  };
}

/** Whether f is linear in u and ℓ a sum of parabolas, one for each control. */
function isSeparable(model: Model): boolean {
  const { traits, controls, disturbances, horizon } = model;
  if (!traits.controlAffine || !traits.quadraticInControl || controls.set || disturbances) return false;
  const rest = restControl(controls);
  return probePoints(model.states)
    .slice(0, 9)
    .every((x, probe) => {
      const cost = (...raised: number[]): number =>
        model.runningCost(
          x,
          rest.map((entry, j) => entry + Number(raised.includes(j))),
          (horizon.time * probe) / 9,
        );
      const isCoupled = (i: number, j: number): boolean =>
        Math.abs(cost(i, j) - cost(i) - cost(j) + cost()) > 1e-12 * (Math.abs(cost(i)) + Math.abs(cost(j)));
      return rest.every((_, i) => rest.every((_entry, j) => j >= i || !isCoupled(i, j)));
    });
}

/** A node's row holds f and ℓ at u = 0, then for each control its column of B, and ℓ's slope and half curvature. */
function tabulated(model: Model, grid: Grid): NodalHamiltonian {
  const [n, m] = [grid.dimension, model.controlCount];
  const width = n + 1 + m * (n + 2);
  const table = new Float64Array(grid.size * width);
  const filledAt = new Float64Array(grid.size).fill(NaN);
  const usesTime = model.traits.dynamicsUseTime || model.traits.costUsesTime;
  const lows = Float64Array.from(model.controls.axes, ({ min }) => min);
  const highs = Float64Array.from(model.controls.axes, ({ max }) => max);
  const [x, f, u] = [n, n, m].map((length) => new Float64Array(length));
  let row = 0;

  function fill(node: number, t: number): void {
    model.dynamics(grid.point(node, x), u, t, f);
    table.set(f, row);
    const idle = (table[row + n] = model.runningCost(x, u, t));
    for (let j = 0, at = row + n + 1; j < m; j++, at += n + 2) {
      u[j] = -1;
      const below = model.runningCost(x, u, t);
      u[j] = 1;
      const above = model.runningCost(x, u, t);
      model.dynamics(x, u, t, f);
      u[j] = 0;
      for (let k = 0; k < n; k++) table[at + k] = f[k] - table[row + k];
      table[at + n] = (above - below) / 2;
      table[at + n + 1] = (above + below) / 2 - idle;
    }
  }
  return {
    work: usesTime ? 2 : 1,
    isConcave: true,
    moveTo(node, t) {
      row = node * width;
      const key = usesTime ? t : 0;
      if (filledAt[node] !== key) fill(node, t);
      filledAt[node] = key;
    },
    at(p, velocity) {
      let sum = table[row + n];
      for (let k = 0; k < n; k++) sum += p[k] * (velocity[k] = table[row + k]);
      for (let j = 0, at = row + n + 1; j < m; j++, at += n + 2) {
        let slope = table[at + n];
        for (let k = 0; k < n; k++) slope += table[at + k] * p[k];
        const bend = table[at + n + 1];
        const best =
          bend > 0
            ? clamp(-slope / (2 * bend), lows[j], highs[j])
            : slope + bend * (lows[j] + highs[j]) > 0
              ? lows[j]
              : highs[j];
        sum += best * (slope + bend * best);
        for (let k = 0; k < n; k++) velocity[k] += table[at + k] * best;
      }
      return sum;
    },
  };
}

export const nodalHamiltonian = (model: Model, grid: Grid): NodalHamiltonian =>
  isSeparable(model) ? tabulated(model, grid) : searched(model, grid);
