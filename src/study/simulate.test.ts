import { describe, expect, it } from 'vitest';
import { odeSetting } from '../../tests/support/problems';
import { simulate } from './simulate';

const fly = ({ model, starts, duration }, solution = {}) => simulate(model, solution, starts[0], duration);
const law = (feedback, more = {}) => ({ control: (x, t, u) => u.fill(feedback(x, t)), ...more });
const bounded = { controls: [{ name: 'u', min: -1, max: 1 }] };
const ends = (outcome, cost, digits = 5) => ({ outcome, cost: expect.closeTo(cost, digits) });

describe('the cost', () => {
  it("is discounted, terminal cost too, and in the user's sign", () => {
    const horizon = { kind: 'finite', time: 1, discount: 1, terminalCost: '3*x' };
    const path = fly(odeSetting(['-x + u'], 'x', [1], { horizon, sense: 'maximize' }));
    expect(path).toMatchObject(ends('horizon', 0.5 + 2.5 * Math.exp(-2), 7));
    expect(path.costs.at(-1)).toBe(path.cost);
  });

  it('is a sum in discrete time', () => {
    expect(fly(odeSetting(['x/2 + u'], 'x^2', [1], { time: 'discrete' }))).toMatchObject(
      ends('settled', 4 / 3),
    );
  });

  it('is settled only when little is left to pay', () => {
    expect(fly(odeSetting(['-x + u'], 'x^2', [1], {}, 3)).outcome).toBe('truncated');
    expect(fly(odeSetting(['-x + u'], 'x^2', [1], {}, 4)).outcome).toBe('settled');
    expect(fly(odeSetting(['-x + u'], 'x^2', [0]))).toMatchObject({
      outcome: 'settled',
      cost: 0,
      warnings: [],
    });
  });

  it('settles under a sampled bang-bang law, which is clipped', () => {
    const setting = odeSetting(['u'], 'x^2', [1], { ...bounded, horizon: { kind: 'infinite', discount: 1 } });
    const path = fly(
      setting,
      law(([x]) => -9 * Math.sign(x), { holdTime: 0.003 }),
    );
    expect(path).toMatchObject({ ...ends('settled', 1 - 2 / Math.E), warnings: [] });
    expect(path.times.length).toBeLessThan(1000);
  });

  it('is right for a stiff feedback', () => {
    const path = fly(
      odeSetting(['y', 'u'], 'x^2', [1, -1]),
      law(([x, y]) => -1e8 * (x + y) - y),
    );
    expect(path).toMatchObject(ends('settled', 0.5, 6));
  });
});

describe('events', () => {
  const toward = (target) => ({ horizon: { kind: 'target', target } });
  const east = (start, fields, more) =>
    fly(
      odeSetting(['u', '0'], '1', start, fields),
      law(() => 1, more),
    );

  it('find a small target, and one that holds the start', () => {
    expect(east([-3.21, 0], toward('x^2 + y^2 <= 1e-8'))).toMatchObject(ends('target', 3.2099, 8));
    expect(east([0, 0], toward('x^2 + y^2 <= 1'))).toMatchObject(ends('target', 0));
  });

  it('count a closest approach only where the solution allows it', () => {
    const fields = toward('x^2 + y^2 <= 1e-8');
    expect(east([-3, 0.01], fields).warnings[0]).toMatch(/never reaches the target/);
    const nearTarget = (x) => Math.hypot(...x) < 0.1;
    expect(east([-3, 0.01], fields, { nearTarget, holdTime: 0.007 })).toMatchObject(ends('target', 3));
  });

  it('treat the box as its boundary says', () => {
    expect(east([1, 0], { boundary: { kind: 'value', value: '2*x' } })).toMatchObject(ends('exit', 14, 9));
    expect(east([1, 0], { boundary: { kind: 'constraint' } })).toMatchObject({
      outcome: 'infeasible',
      cost: Infinity,
    });
    expect(east([1, 0], {}).warnings.join()).toMatch(/still growing.*left the box at t = 4\./);
  });

  it('wrap an angle', () => {
    const states = [{ name: 'x', min: 0, max: 3, periodic: true }];
    expect(
      fly(
        odeSetting(['u'], '1', [0], { states }),
        law(() => 1),
      ).finalState[0],
    ).toBeCloseTo(2, 9);
  });
});

describe('trouble', () => {
  it('is a blow-up', () => {
    const path = fly(odeSetting(['x^2 + u'], 'x^2', [1]));
    expect(path).toMatchObject({ outcome: 'diverged', cost: Infinity });
    expect(path.warnings[0]).toMatch(/blows up near t = 1\./);
  });

  it('is a NaN in a formula or the feedback', () => {
    const states = [{ name: 'x', min: 0, max: 2 }];
    expect(fly(odeSetting(['u - 1'], 'sqrt(x)', [1], { states })).warnings[0]).toMatch(
      /not a number near t = 1 /,
    );
    const path = fly(
      odeSetting(['u'], 'x^2', [1], bounded),
      law(() => NaN),
    );
    expect(path.outcome).toBe('diverged');
    expect(path.warnings[0]).toMatch(/^The feedback is not a number/);
  });

  it('is chatter across a jump, which is followed all the same', () => {
    const path = fly(odeSetting(['u - sign(x)'], 'x^2', [1]));
    expect(path.cost).toBeCloseTo(1 / 3, 4);
    expect(path.warnings.join()).toMatch(/chatters/);
  });

  it("is the solution's own doubt, said once", () => {
    expect(fly(odeSetting(['-x + u'], 'x^2', [1]), { doubt: () => 'Unsure.' }).warnings).toEqual(['Unsure.']);
  });
});
