import katex from 'katex';
import { expect, test } from 'vitest';
import { EXAMPLES, loadExample } from '../src/catalog/examples';
import { problemToLatex } from '../src/scenario/latex';
import { checkScenario } from '../src/scenario/schema';
import { sliceCsv, trajectoryCsv } from '../src/study/export/csv';
import { Study } from '../src/study/study';

const scenarioOf = (problem, rest = {}) =>
  checkScenario({ version: 1, problem, runs: [{ method: 'lqr' }], ...rest });
const LINEAR = {
  kind: 'linear',
  A: '[0 1; -k 0]',
  B: '[0; 1]',
  Q: 'eye(2)',
  R: '1',
  parameters: { k: 2 },
  horizon: { kind: 'infinite' },
};
const typeset = (latex) =>
  katex.renderToString(latex.slice(latex.indexOf('\\begin{align*}')), { displayMode: true, strict: true });
const cells = (csv) =>
  csv
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split(','));

async function flown(scenario) {
  const study = new Study(scenario);
  const [run] = study.runs;
  await run.start();
  run.advance(Infinity);
  return { summary: study.summary, run, flight: run.fly(0) };
}

test.each(EXAMPLES.map(({ id }) => id))('the LaTeX of %s can be typeset', async (id) => {
  const scenario = await loadExample(id);
  expect(typeset(problemToLatex(scenario))).toContain(
    scenario.problem.kind === 'template' ? 'mtable' : 'subject',
  );
});

test('LaTeX states the whole problem, with its parameters as symbols', () => {
  const latex = problemToLatex(
    scenarioOf({
      kind: 'ode',
      states: [{ name: 'theta', min: '-pi', max: 'pi', periodic: true }],
      controls: [{ name: 'u', min: 0, max: 'inf' }],
      disturbances: [{ name: 'w' }],
      parameters: { mu: { value: 2, max: 5 } },
      dynamics: ['mu*u + w'],
      noise: [['0.1']],
      runningCost: 'w^2 - u^2',
      sense: 'maximize',
      horizon: { kind: 'finite', time: 3, discount: 0.5, terminalCost: 'cos(theta)' },
    }),
  );
  for (const part of [
    String.raw`\max_{u} \min_{w} \quad & \mathrm{E}\left[\int_0^{3} \mathrm{e}^{-0.5\,t}\,\left(w^{2} - u^{2}\right)`,
    String.raw`\cos(\theta) \Big|_{t = 3}`,
    String.raw`\mathrm{d}\theta = \left(\mu\,u + w\right)\mathrm{d}t + 0.1\,\mathrm{d}W`,
    String.raw`& 0 \le u \\`,
    String.raw`\mu = 2`,
  ]) {
    expect(latex).toContain(part);
  }
  expect(typeset(latex)).toContain('periodic');
});

test('a linear problem in steps is a sum, with its matrices', () => {
  const latex = problemToLatex(scenarioOf({ ...LINEAR, time: 'discrete' }));
  expect(latex).toContain(String.raw`\sum_{t=0}^{\infty}`);
  expect(latex).toContain(String.raw`A = \begin{bmatrix} 0 & 1 \\ -k & 0 \end{bmatrix}`);
});

test('a title stays text in LaTeX', () => {
  expect(problemToLatex(scenarioOf(LINEAR, { title: '}\\input{a}\n\n50% $_^^5c θ' }))).toContain(
    String.raw`\textbf{\}\textbackslash{}input\{a\} 50\% \$\_\textasciicircum{}\textasciicircum{}5c $\theta$}`,
  );
});

test('a trajectory reads back from CSV to the last digit', async () => {
  const { summary, flight } = await flown(scenarioOf(LINEAR, { starts: [[1, 0]] }));
  const [header, ...rows] = cells(trajectoryCsv(summary, flight));
  expect(header).toEqual(['t', 'x1', 'x2', 'u', 'cost']);
  expect(rows.map((row) => row.map(Number))).toEqual(
    Array.from(flight.times, (t, k) =>
      [t, ...flight.states.subarray(2 * k, 2 * k + 2), flight.controls[k], flight.costs[k]].map(
        (entry) => entry + 0,
      ),
    ),
  );
});

test("a PDE's trajectory has a column for every node", async () => {
  const fixed = [{ kind: 'dirichlet' }, { kind: 'dirichlet' }];
  const problem = {
    kind: 'pde',
    field: 'y',
    space: [
      { name: 'a', min: 0, max: 1, nodes: 5 },
      { name: 'b', min: 0, max: 8, nodes: 5 },
    ],
    edges: { a: fixed, b: fixed },
    controls: [{ name: 'u' }],
    dynamics: 'y_aa + y_bb + u',
    runningCost: 'integral(y^2) + u^2',
    horizon: { kind: 'infinite' },
  };
  const { summary, flight } = await flown(scenarioOf(problem, { starts: ['a + b'], duration: 1 }));
  const [header, first] = cells(trajectoryCsv(summary, flight));
  expect(header).toHaveLength(3 + 25);
  expect(first[header.indexOf('y(a=0.25 b=4)')]).toBe('4.25');
});

test('a slice lists every sample, and names cannot become spreadsheet formulas', () => {
  const [axes, controls] = [[{ name: '=1+"a",b' }, { name: 'V' }], [{ name: '@u' }]];
  const slice = {
    nodes: [
      [0, 1],
      [5, 6],
    ],
    value: [0.1 + 0.2, Infinity, NaN, -1],
    controls: [[1, 2, 3, 4]],
  };
  expect(sliceCsv(axes, controls, slice).split('\r\n')).toEqual([
    `"'=1+""a"",b",V,V_,'@u`,
    '0,5,0.30000000000000004,1',
    '1,5,Infinity,2',
    '0,6,NaN,3',
    '1,6,-1,4',
    '',
  ]);
});
