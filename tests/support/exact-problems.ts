/** Undiscounted problems with unbounded controls whose value functions are known. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const planar = (dynamics, runningCost, value, reach = 2) => ({
  problem: {
    kind: 'ode',
    states: ['x1', 'x2'].map((name) => ({ name, min: -reach, max: reach })),
    controls: [{ name: 'u' }],
    dynamics,
    runningCost,
    horizon: { kind: 'infinite' },
  },
  starts: [
    [1, 1],
    [-1, 0.5],
    [0.3, -0.4],
    [1.2, 0],
    [0, -1],
    [0.1, 0.05],
  ],
  // Primbs's system creeps home from x1 < 0.
  duration: 120,
  value,
});

const g = '(cos(2*x1) + 2)';
const SAKAMOTO_VALUES = { 0.25: 0.0737844422, 1: 0.8238967873, 1.25: 1.0402420089 };

export const EXACT_PROBLEMS = {
  'Vamvoudakis and Lewis 2010': planar(
    ['x2 - x1', `-x1/2 - x2*(1 - ${g}^2)/2 + ${g}*u`],
    'x1^2 + x2^2 + u^2',
    ([a, b]) => a ** 2 / 2 + b ** 2,
  ),
  'Primbs 1999': planar(
    ['x2', '-x1*(pi/2 + atan(5*x1)) - 5*x1^2/(2 + 50*x1^2) + 4*x2 + 3*u'],
    'x2^2 + u^2',
    ([a, b]) => (Math.PI / 2 + Math.atan(5 * a)) * a ** 2 + b ** 2,
  ),
  'Nevistic and Primbs 1996': planar(
    ['x2', '-x1 - x2*(1 - x1^2)/2 + x1*u'],
    'x2^2 + u^2',
    ([a, b]) => a ** 2 + b ** 2,
  ),
  'Bian and Jiang 2016': planar(
    ['-x1^3/2 - x1 - 2*x2', 'x2^3/8 - x2 + u^3/2'],
    'x1^4 + 2*(x1 + x2)^2 + 3*u^4/4',
    ([a, b]) => a ** 2 + b ** 2,
  ),
  'Sakamoto and van der Schaft 2007': {
    problem: {
      kind: 'ode',
      states: [{ name: 'x', min: -2, max: 2 }],
      controls: [{ name: 'u' }],
      dynamics: ['x - x^3 + u'],
      runningCost: '(x^2 + u^2)/2',
      horizon: { kind: 'infinite' },
    },
    starts: [[0.25], [1], [1.25]],
    duration: 40,
    value: ([x]) => SAKAMOTO_VALUES[x],
  },
};

/** The bounded Van der Pol problem of QRnet, with the reference rows whose paths stay in the box. */
export function boundedVanDerPol(folder, reach) {
  const rows = readFileSync(join(folder, 'van-der-pol-bounded.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number))
    .filter((row) => row[5] < reach);
  return {
    scenario: {
      problem: {
        kind: 'ode',
        states: ['x1', 'x2'].map((name) => ({ name, min: -reach, max: reach })),
        controls: [{ name: 'u', min: -1, max: 1 }],
        dynamics: ['x2', '2*(1 - x1^2)*x2 - x1 + 1.5*u'],
        runningCost: '0.25*x1^2 + 0.5*x2^2 + 2*u^2',
        horizon: { kind: 'infinite' },
      },
      starts: rows.map((row) => row.slice(0, 2)),
      duration: 40,
    },
    values: rows.map((row) => row[3]),
  };
}
