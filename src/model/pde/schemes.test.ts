import { describe, expect, it } from 'vitest';
import { rodSetting } from '../../../tests/support/problems';
import { toDense } from '../../numerics/sparse';
import { flow } from '../flow';
import { expandCost, lineariseDynamics } from '../linearise';

const edge = (kind, value = 0, more = {}) => ({ kind, value, ...more });
const FIXED = [edge('dirichlet'), edge('dirichlet')];

function setting(scheme, dynamics, nodes, start, edges = FIXED, more = {}) {
  const space = [{ name: 'x', min: 0, max: 1, nodes }];
  return rodSetting(dynamics, 'integral(y^2) + u^2', start, { scheme, space, edges: { x: edges }, ...more });
}

function matrices({ model, starts }) {
  const point = { state: starts[0], control: new Float64Array(model.controlCount).fill(0.3) };
  const { A, B } = lineariseDynamics(model, point);
  return { A: toDense(A), B, Q: toDense(expandCost(model, point).Q), point };
}

function errorAt({ model, starts }, time, exact) {
  const last = flow(model, starts[0], (_x, _t, u) => u.fill(0), [0, time]).at(-1);
  return Math.max(...model.field.sample(exact).map((value, i) => Math.abs(value - last[i])));
}

describe('finite elements', () => {
  it('have the eigenvalue and the cost of the consistent mass matrix', () => {
    const { model, starts } = setting('elements', '0.01*y_xx + u', 33, 'sin(pi*x)');
    const rates = new Float64Array(31);
    model.dynamics(starts[0], Float64Array.of(0), 0, rates);
    const c = Math.cos(Math.PI / 32);
    rates.forEach((rate, i) =>
      expect(rate / starts[0][i]).toBeCloseTo((-0.06 * 32 ** 2 * (1 - c)) / (2 + c), 11),
    );
    expect(model.runningCost(starts[0], Float64Array.of(0), 0)).toBeCloseTo((2 + c) / 6, 12);
  });

  // The source makes y = exp(-t) cos(x) a solution.
  const forced = '(1 + x + y^2)*y_xx - y*y_x + (x + exp(-2*t)*cos(x)^2 - exp(-t)*sin(x))*exp(-t)*cos(x) + u';
  it.each([
    ['Dirichlet', [edge('dirichlet', 'exp(-t)'), edge('dirichlet', 'exp(-t)*cos(1)')]],
    ['Neumann and Robin', [edge('neumann'), edge('robin', 'exp(-t)*(2*cos(1) - sin(1))', { a: 2, b: 1 })]],
  ])('converge at second order with %s edges', (_name, edges) => {
    const [coarse, fine] = [6, 11].map((nodes) =>
      errorAt(
        setting('elements', forced, nodes, 'cos(x)', edges),
        0.5,
        ([x]) => Math.exp(-0.5) * Math.cos(x),
      ),
    );
    expect(fine).toBeLessThan(2e-3);
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0);
  });

  it('converge on a rectangle with a periodic axis and a flux', () => {
    const [coarse, fine] = [9, 17].map((nodes) => {
      const space = ['x', 'z'].map((name) => ({ name, min: 0, max: 1, nodes }));
      const wave = 'exp(-0.01*(4*pi^2 - 1)*t)*sin(2*pi*x)';
      const edges = {
        x: [edge('periodic'), edge('periodic')],
        z: [edge('neumann', wave), edge('neumann', `e*${wave}`)],
      };
      const plate = setting('elements', '0.01*(y_xx + y_zz) + u', 3, 'sin(2*pi*x)*exp(z)', FIXED, {
        space,
        edges,
      });
      return errorAt(
        plate,
        1,
        ([x, z]) => Math.exp(z - 0.01 * (4 * Math.PI ** 2 - 1)) * Math.sin(2 * Math.PI * x),
      );
    });
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0);
  });

  it('refuse a diffusion that depends on the slope', () => {
    expect(() => setting('elements', 'y_x^2*y_xx + u', 11, 'x')).toThrow(
      /problem\.scheme.*free of derivatives/,
    );
  });
});

it.each(['elements', 'upwind'])('the %s scheme has exact Jacobians', (scheme) => {
  const edges = [edge('dirichlet', 'u'), edge('robin', 'u^2', { a: 1, b: 2 })];
  const rod = setting(scheme, '(1 + y^2)*y_xx - y*y_x + integral(y_x^2) + x*u', 7, 'cos(3*x)', edges);
  const { A, B, point } = matrices(rod);
  const rates = (state, control) => {
    const out = new Float64Array(state.length);
    rod.model.dynamics(state, control, 0, out);
    return out;
  };
  const expectColumn = (M, j, at) => {
    const [up, down] = [1e-6, -1e-6].map(at);
    up.forEach((value, i) => expect(M.data[i * M.cols + j]).toBeCloseTo((value - down[i]) / 2e-6, 5));
  };
  point.state.forEach((x, j) => expectColumn(A, j, (h) => rates(point.state.with(j, x + h), point.control)));
  expectColumn(B, 0, (h) => rates(point.state, Float64Array.of(0.3 + h)));
});

describe('upwinding', () => {
  it('differences against the wind, and keeps a linear equation linear', () => {
    const rod = setting('upwind', '-(0.5 - x)*y_x + u', 6, 'x');
    const expected = [-1.5, 0, 0, 0, 0.5, -0.5, 0, 0, 0, 0, -0.5, 0.5, 0, 0, 0, -1.5];
    matrices(rod).A.data.forEach((entry, k) => expect(entry).toBeCloseTo(expected[k], 12));
    expect(rod.model.traits.dynamicsDegree).toBe(1);
  });

  it('removes the ripples that the central scheme warns of', () => {
    const [central, upwind] = ['central', 'upwind'].map((scheme) => {
      const { model, starts } = setting(scheme, '0.001*y_xx - y_x + u', 51, '0.1 < x < 0.3');
      return {
        warnings: model.warnings,
        least: Math.min(...flow(model, starts[0], (_x, _t, u) => u.fill(0), [0, 0.3])[1]),
      };
    });
    expect(central.least).toBeLessThan(-0.05);
    expect(central.warnings[0]).toMatch(/Péclet number is 20.*upwind scheme or 50[12] nodes/);
    expect(upwind.least).toBeGreaterThan(-1e-6);
    expect(upwind.warnings).toEqual([]);
  });
});
