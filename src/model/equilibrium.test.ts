import { describe, expect, it } from 'vitest';
import { odeSetting, rodSetting } from '../../tests/support/problems';
import { findEquilibrium } from './equilibrium';
import { flow } from './flow';

function restOf(dynamics, cost, fields = {}) {
  const point = findEquilibrium(
    odeSetting(
      dynamics,
      cost,
      dynamics.map(() => 0),
      fields,
    ).model,
  );
  return point && [...point.state, ...point.control];
}
const near = (...values) => values.map((value) => expect.closeTo(value, 6));

describe('findEquilibrium', () => {
  it('trades the state against the control that holds it', () => {
    expect(restOf(['-x + u'], '(x - 2)^2 + u^2')).toEqual(near(1, 1));
    expect(restOf(['0.5*x + u'], '(x - 2.5)^2 + u^2', { time: 'discrete' })).toEqual(near(2, 1));
    expect(restOf(['-x^2 + u'], '(x - 3)^2 + u^2')).toEqual(near(1, 1));
  });

  it('respects bounds and lists of controls', () => {
    const cost = '(x - 2)^2 + u^2';
    expect(restOf(['-x + u'], cost, { controls: [{ name: 'u', min: -0.5, max: 0.5 }] })).toEqual(
      near(0.5, 0.5),
    );
    const controlSet = { kind: 'list', vectors: [[0], [0.8]] };
    expect(restOf(['-x + u'], cost, { controls: [{ name: 'u', min: -1, max: 1 }], controlSet })).toEqual(
      near(0.8, 0.8),
    );
  });

  it('copes with a singular Jacobian, and finds the far side of a circle', () => {
    expect(restOf(['y', 'u'], '(x - 3)^2 + u^2')).toEqual(near(3, 0, 0));
    const states = [
      { name: 'x', min: 0, max: '2*pi', periodic: true },
      { name: 'y', min: -4, max: 4 },
    ];
    expect(restOf(['y', '-sin(x) + u'], '1 + cos(x) + u^2', { states })).toEqual(near(Math.PI, 0, 0));
  });

  it('checks a given point, and admits that there is none', () => {
    const given = (x) => restOf(['-sin(x) + u'], 'x^2 + u^2', { equilibrium: { state: [x], control: [0] } });
    expect(given(3.1416)[0]).toBeCloseTo(Math.PI, 4);
    expect(given(1)).toBeUndefined();
    expect(restOf(['1 + x^2 + u^2'], 'x^2 + u^2')).toBeUndefined();
  });

  it('finds the steady field between unequal ends', () => {
    const { model } = rodSetting('y_xx - y^3 + x^3 + u', 'integral((y - x)^2) + u^2', '0', {
      nodes: 1001,
      ends: ['0', '1'],
    });
    const { state, control } = findEquilibrium(model);
    expect([state[249], state[499], control[0]]).toEqual(near(0.25, 0.5, 0));
  });
});

it('flow gives the states up to a blow-up', () => {
  const { model, starts } = odeSetting(['x^2 + u'], 'u^2', [1]);
  const states = flow(model, starts[0], (_x, _t, u) => u.fill(0), [0, 0.5, 0.75, 2]);
  expect(states.map(([x]) => x)).toEqual([1, expect.closeTo(2, 5), expect.closeTo(4, 5)]);
});
