import type { RunSpec } from '../../../scenario/document';
import { given, type Lesson, near, type Setup, tex } from '../lesson';

const on = (method: string, nodes = 41): RunSpec => ({
  method,
  options: { nodes, controls: 8, stepRatio: 0.3, tolerance: 1e-5, paperMode: true },
});
const [VALUE, POLICY] = ['value-iteration', 'policy-iteration'];
const race = (...runs: RunSpec[]): Setup => ({
  from: 'van-der-pol-race',
  title: 'Van der Pol oscillator',
  runs,
});

const CONVERGENCE = { 'solve.lead': 'Convergence' };

export const lesson: Lesson = {
  order: 2,
  title: 'Value iteration against policy iteration',
  summary: 'Many cheap steps or a few dear ones, to the same answer.',
  steps: [
    {
      title: 'Why repeating works',
      setup: { ...race(on(VALUE)), view: { page: 'microscope', 'microscope.point': '1_1' } },
      text: tex`Value iteration guesses $V$ and repeats $V\leftarrow\min_u\{\Delta t\,\ell+\beta\,V(x+\Delta t\,f)\}$ at every node. The step ends inside a cell, so $V$ is read there as a weighted mean of the corners. The discount over a step is $\beta=@beta$.`,
      question:
        'Your guess is too high by the same amount everywhere. How wrong is this node after an update?',
      choices: ['Not at all', 'Slightly less wrong', 'Just as wrong'],
      right: [1, (s) => s.update().discount > 0.9 && s.update().discount < 1],
      answer: tex`The weights are never negative and add up to @sum, so the mean passes the error on whole. Only $\beta$ shrinks it, by @percent% a sweep. That is little, but it works from any guess: the update is a contraction.`,
      tryIt: 'Scrub back to the first iteration, and step forward to see V take shape.',
      facts: {
        beta: ['0.97', (s) => s.update().discount],
        sum: ['1', (s) => s.update().best.corners.reduce((sum, { weight }) => sum + weight, 0)],
        percent: ['3', (s) => 100 * (1 - s.update().discount)],
      },
      claims: { 'never negative': (s) => s.update().best.corners.every(({ weight }) => weight >= 0) },
    },
    {
      title: 'A finer grid is slower in more than one way',
      setup: { ...race(on(VALUE), on(VALUE, 81)), view: CONVERGENCE },
      text: tex`With @coarse nodes per axis, value iteration needs about @few sweeps. Go to @fine nodes. Each sweep has more nodes to visit, and $\Delta t$ shrinks with the cells.`,
      question: 'What happens to the number of sweeps?',
      choices: ['It falls', 'It stays about the same', 'It nearly doubles'],
      right: [2, (s) => near(s.runs[1].iterations / s.iterations, 1.85, 0.2)],
      answer: tex`It takes about @many. Each sweep looks just $\Delta t$ further into the future, so shorter steps need more sweeps to see as far. Accuracy pushes $\beta$ towards the edge of contraction.`,
      tryIt: 'Under Options, tighten the tolerance. Each further digit costs another long run of sweeps.',
      facts: {
        coarse: given('41', 'runs/0/options/nodes'),
        fine: given('81', 'runs/1/options/nodes'),
        few: ['190', (s) => s.iterations, 0.1],
        many: ['350', (s) => s.runs[1].iterations, 0.1],
      },
      tried: { runs: [{ method: VALUE, options: { ...on(VALUE).options, tolerance: 1e-6 } }] },
      claims: { 'another long run of sweeps': (s, t) => t.iterations > s.iterations + 20 },
    },
    {
      title: 'Commit to a policy',
      setup: { ...race(on(VALUE), on(POLICY)), view: CONVERGENCE },
      text: 'Policy iteration freezes the control at every node. Without the minimum the equation is linear, and its solution is the cost of following that policy for ever. Then each node picks its best control against those costs, and we go round again.',
      question: 'Value iteration took about @sweeps sweeps. How many rounds will this take?',
      choices: ['A small fraction of that', 'About as many', 'Many more'],
      right: [0, (s) => s.runs[1].iterations < s.iterations / 5],
      answer:
        'It takes about @rounds. Each round sees the whole future of its policy: this is Newton’s method on Bellman’s equation. But a round solves a linear system, so it costs much more than a sweep.',
      tryIt: 'Look at the plot of convergence. One line slides down; the other falls off a cliff.',
      facts: { sweeps: ['190', (s) => s.iterations, 0.1], rounds: ['10', (s) => s.runs[1].iterations, 0.2] },
      claims: {
        'falls off a cliff': ({ runs: [, { residuals }] }) => residuals.at(-1)! < residuals.at(-3)! / 30,
      },
    },
    {
      title: 'Different roads',
      setup: { ...race(on(VALUE), on(POLICY)), view: { page: 'compare' } },
      text: 'The methods share a grid and a time step, and take very different roads.',
      question: 'Which ends closer to the true value function?',
      choices: ['Value iteration', 'Policy iteration', 'Neither, to any extent that matters'],
      right: [
        2,
        (s, t) =>
          Math.abs(s.value([1, 1]) - s.runs[1].value([1, 1])) <
          0.05 * Math.abs(s.value([1, 1]) - t.value([1, 1])),
      ],
      answer:
        'Both solve the same discrete equation, and both give @value at the start. A finer grid gives @finer. The iteration decides how long you wait; the grid decides how wrong you are.',
      tryIt:
        'On the page Check, run a convergence study over the nodes per axis to see where the values are heading.',
      tried: { runs: [on(POLICY, 81)] },
      facts: { value: ['1.35', (s) => s.value([1, 1])], finer: ['1.29', (_, t) => t.value([1, 1])] },
    },
    {
      title: 'A patient controller',
      setup: {
        ...race(on(VALUE), on(POLICY)),
        problem: { horizon: { kind: 'infinite', discount: 0.1 } },
        view: CONVERGENCE,
      },
      text: tex`Lower the discount rate from @old to @rate, so that the distant future counts. Now $\beta$ hardly shrinks anything.`,
      question: 'Whose count of iterations grows by the larger factor?',
      choices: ['That of value iteration', 'That of policy iteration', 'They grow alike'],
      right: [0, (s, t) => s.iterations / t.iterations > (1.5 * s.runs[1].iterations) / t.runs[1].iterations],
      answer:
        'Value iteration goes from about @fewSweeps to about @sweeps sweeps, as it has to build the long future a step at a time. Policy iteration goes from about @fewRounds to about @rounds rounds: its linear system holds all of the future anyway.',
      tryIt: 'Edit the discount rate, and compare the counts again.',
      tried: { problem: { horizon: { kind: 'infinite', discount: 1 } } },
      facts: {
        old: ['1', (_, t) => t.given('problem/horizon/discount')],
        rate: given('0.1', 'problem/horizon/discount'),
        fewSweeps: ['190', (_, t) => t.iterations, 0.1],
        fewRounds: ['10', (_, t) => t.runs[1].iterations, 0.2],
        sweeps: ['870', (s) => s.iterations, 0.1],
        rounds: ['19', (s) => s.runs[1].iterations, 0.2],
      },
    },
    {
      title: 'The best of both',
      setup: { ...race(on(POLICY, 81), on('accelerated-policy-iteration', 81)), view: CONVERGENCE },
      text: 'Newton’s method is quick near the answer and hesitant far from it. Value iteration is cheap on a coarse grid. Alla, Falcone and Kalise run it there first, and hand the result to policy iteration on the fine grid.',
      question: 'What does the coarse first guess change?',
      choices: ['The answer', 'The number of dear rounds', 'Nothing'],
      right: [
        1,
        ({ runs: [plain, quick] }) =>
          quick.metric('fineIterations') < plain.iterations &&
          near(plain.value([1, 1]), quick.value([1, 1]), 1e-3),
      ],
      answer:
        'The rounds on the fine grid fall from about @plain to about @quick, and the answer stays the same. This is accelerated policy iteration.',
      tryIt: 'Add value iteration as a third method, and compare the times.',
      facts: {
        plain: ['14', (s) => s.iterations, 0.2],
        quick: ['4', (s) => s.runs[1].metric('fineIterations'), 0.2],
      },
    },
  ],
};
