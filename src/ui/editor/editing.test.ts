/** Edits of the blank problems, judged by what the study makes of the result. */
import { expect, test } from 'vitest';
import { describeOptions } from '../../methods/options';
import { findMethod } from '../../methods/registry';
import { checkScenario } from '../../scenario/schema';
import { Study } from '../../study/study';
import { optionFromText } from '../runs/option-text';
import { withValue } from '../state/edit';
import { BLANKS } from './blank';
import { withMatrix } from './linear-matrices';
import { rename } from './rename';
import { addNoise, addVariable, removeVariable, withCostIntegrated, withHorizon } from './structure';

const [ode, linear, rod, plate] = BLANKS.map(({ scenario }) => scenario);
const changed = (scenario, fields) => ({ ...scenario, problem: { ...scenario.problem, ...fields } });
const summaryOf = (scenario) => new Study(checkScenario(scenario)).summary;

test.each([
  ['a linear-quadratic problem', ode, 'lqr', undefined],
  [
    'a nonlinear one',
    changed(ode, { dynamics: ['y', 'x^3 + u'] }),
    'accelerated-policy-iteration',
    undefined,
  ],
  ['a nonlinear PDE', changed(rod, { dynamics: 'Δy - y^3 + u' }), 'pod-hjb', undefined],
  ['R = 0', changed(linear, { R: '0' }), 'lqr', expect.stringMatching(/needs R/)],
  [
    'an indefinite R',
    changed(linear, { B: 'eye(2)', R: '[1 2; 2 1]' }),
    'lqr',
    expect.stringMatching(/needs R/),
  ],
  [
    'least time with no bound on the force',
    changed(withHorizon(ode, 'target'), { runningCost: 1 }),
    'accelerated-policy-iteration',
    expect.stringMatching(/needs bounds on u/),
  ],
])('the proposal for %s', (_name, scenario, id, whyNot) => {
  expect(summaryOf(scenario).proposal).toMatchObject({ id, whyNot });
});

test('a terminal constraint is left to a method that takes it', () => {
  const scenario = changed(withHorizon(ode, 'finite'), { terminalConstraint: 'x = 0, y = 0' });
  const { id, whyNot } = summaryOf(scenario).proposal;
  expect(id).not.toBe('lqr');
  expect(whyNot).toBeUndefined();
});

test('starts and noise follow the states', () => {
  const { problem, starts } = removeVariable(addVariable(addNoise(ode), 'state'), 'state', 0);
  expect(problem).toMatchObject({ dynamics: ['u', 0], noise: [[0.1], [0]] });
  expect(starts).toEqual([[0, 0]]);
});

test('a smaller A cuts the other matrices, and says so', () => {
  const { scenario, notes } = withMatrix(linear, 'A', [[2]]);
  expect(scenario.problem).toMatchObject({ A: [[2]], B: [[0]], Q: [[1]], R: [[1]] });
  expect(notes.join()).toMatch(/Resized.*B.*Q/);
});

test('a control that becomes distributed goes under the integral', () => {
  const spread = withValue(rod, ['problem', 'controls', 0, 'distributed'], true);
  expect(withCostIntegrated(spread).problem.runningCost).toBe('integral(y^2) + integral(u^2)');
});

test('a new name reaches derivatives, edges and starts', () => {
  const typed = changed(plate, { dynamics: 'Δy + y_x1' });
  const { problem, starts } = rename(
    rename(typed, ['problem', 'space', 0, 'name'], 'r'),
    ['problem', 'field'],
    'w',
  );
  expect(problem.dynamics).toMatch(/^(Δw|w_rr \+ w_x2x2) \+ w_r$/);
  expect(Object.keys(problem.edges)).toEqual(['r', 'x2']);
  expect(starts).toEqual(['sin(pi*r)*sin(pi*x2)']);
});

test.each([
  ['step', '0,05', 0.05],
  ['nodes', '21,31', [21, 31]],
  ['constantControls', '-1,0,1', [-1, 0, 1]],
  ['constantControls', '-1, 0.5', [-1, 0.5]],
  ['constantControls', '-0,5; 0,5', [-0.5, 0.5]],
])('the option %s typed as %s', (name, text, value) => {
  const field = describeOptions(findMethod('pod-hjb')).find((option) => option.name === name);
  expect(optionFromText(field, text)).toEqual(value);
});

test('an option in a file may have a decimal comma, unless that is ambiguous', () => {
  const withStep = (step) => ({ ...ode, runs: [{ method: 'value-iteration', options: { step } }] });
  expect(summaryOf(withStep('0,05')).options[0].step).toBe(0.05);
  expect(() => summaryOf(withStep('1,000'))).toThrow(/options\.step: "1,000" is ambiguous/);
});
