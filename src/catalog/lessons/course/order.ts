import type { RunSpec, Scenario } from '../../../scenario/document';
import { given, type Lesson, near, type Readings, type Setup, tex } from '../lesson';

const run = (scheme: string, step: number, more: RunSpec['options'] = {}): RunSpec => ({
  method: 'high-order-semi-lagrangian',
  options: {
    scheme,
    step,
    nodes: 51,
    margin: 0,
    minimisation: 'local',
    exterior: 'extrapolated',
    tolerance: 1e-10,
    ...more,
  },
});
const smooth = (...runs: RunSpec[]): Setup => ({
  from: 'five-orders',
  title: 'A smooth value function',
  runs,
});
const halving = (scheme: string, more?: RunSpec['options']): RunSpec[] => [
  run(scheme, 0.5, more),
  run(scheme, 0.25, more),
];

const differences = (nodes: number): RunSpec => ({
  method: 'lax-friedrichs',
  options: { differences: 'third-order', nodes },
});

const homeward: Scenario = {
  version: 1,
  title: 'Get as near to home as you can',
  problem: {
    kind: 'ode',
    states: [{ name: 'x', min: -2, max: 2 }],
    controls: [{ name: 'u', min: -1, max: 1 }],
    dynamics: ['u'],
    runningCost: '0',
    horizon: { kind: 'finite', time: 1, terminalCost: 'abs(x)' },
    exactValue: 'max(abs(x) - (1 - t), 0)',
  },
  runs: [differences(41), differences(81)],
  starts: [[1.5]],
};

const error = ({ runs }: Readings, index = 0): number => runs[index].metric('maxError');
const gain = (readings: Readings): number => error(readings) / error(readings, 1);

const CHECK = { page: 'check' };

export const lesson: Lesson = {
  order: 2.5,
  title: 'Order of convergence',
  summary: 'What a shorter step buys, and when it buys nothing.',
  steps: [
    {
      title: 'You get what you pay for',
      setup: smooth(...halving('euler')),
      text: tex`Here $V=-e^y$ is known, so we can measure the true error. Euler’s scheme follows a straight line for a time $\Delta t$. With $\Delta t=@long$ its largest error is @first. Now take $\Delta t=@short$.`,
      question: 'What happens to the error?',
      choices: [
        'It hardly changes',
        'It falls in proportion to the step',
        'It falls much faster than the step',
      ],
      right: [1, (s) => near(gain(s), 2, 0.3)],
      answer: tex`It falls to @second. Each step errs by a multiple of $\Delta t^2$, but the number of steps grows as they shrink, which leaves an error $C\,\Delta t$. That is first order: every further digit multiplies the work.`,
      tryIt: 'On the page Check, run a convergence study over Δt, and read the observed order.',
      facts: {
        long: given('0.5', 'runs/0/options/step'),
        short: given('0.25', 'runs/1/options/step'),
        first: ['1.01', (s) => error(s)],
        second: ['0.48', (s) => error(s, 1)],
      },
    },
    {
      title: 'Look at the middle of the step',
      setup: smooth(...halving('midpoint')),
      text: 'The midpoint scheme takes its slope and its cost from the middle of the step. A step is then the same whether it is run forward or backward. We shorten it as before.',
      question: 'By what factor does the error fall?',
      choices: ['By the same factor as the step', 'By the square of that factor', 'By its cube'],
      right: [1, (s) => near(gain(s), 4, 0.3)],
      answer: tex`It falls from @first to @second. Symmetry cancels every odd power of $\Delta t$, so the error is $C\,\Delta t^2$. In general an error $C\,\Delta t^p$ has order $p$, which is its slope on logarithmic axes. These runs give $p=@order$.`,
      tryIt:
        'Under Options, choose the scheme heun. It has the same order, but must search over pairs of controls.',
      tried: { runs: halving('heun') },
      facts: {
        first: ['0.050', (s) => error(s)],
        second: ['0.013', (s) => error(s, 1)],
        order: ['2.0', (s) => Math.log2(gain(s))],
      },
      claims: { 'It has the same order': (_, t) => near(Math.log2(gain(t)), 2, 0.25) },
    },
    {
      title: 'A step back',
      setup: { ...smooth(...halving('disrk5')), view: { 'solve.lead': 'Stages of one step' } },
      text: tex`A midpoint stage of length $h$ errs by a multiple of $h^3$. Chain several stages whose lengths add up to $\Delta t$, and choose them so that these errors cancel.`,
      question: 'What must be true of the lengths?',
      choices: ['They are all equal', 'They shrink from first to last', 'At least one is negative'],
      right: [2, (s) => s.figure('Stages of one step').some((time, k, times) => time < times[k - 1])],
      answer:
        'Cubes add up to zero only if one of them is negative, so a stage runs backward in time. The order is now @order, and the shorter step errs by just @second.',
      tryIt: 'Choose the composition with the most stages, and look at its zigzag and its error.',
      facts: { order: ['4.0', (s) => Math.log2(gain(s))], second: ['0.000012', (s) => error(s, 1)] },
    },
    {
      title: 'Undoing a minimum',
      setup: smooth(
        run('disrk5', 0.5, { minimisation: 'refined' }),
        run('disrk5', 0.5, { minimisation: 'refined', alwaysMinimise: true }),
      ),
      text: 'On its backward stage the scheme takes the maximum over the controls. That looks like a slip, so the second run takes the minimum on every stage.',
      question: 'Which run is more accurate?',
      choices: ['The one with the maximum', 'The one that always minimises', 'They are alike'],
      right: [0, (s) => error(s, 1) > 100 * error(s)],
      answer: tex`The errors are @good and @bad. A stage adds about $h\min_u(\ell+V'f)$ to $V$. For negative $h$ that is the maximum of $h\,(\ell+V'f)$, so only the maximum undoes a forward stage.`,
      tryIt:
        'Shorten the step of the second run. A scheme for the wrong equation does not converge to the right answer.',
      tried: { runs: [run('disrk5', 0.25, { minimisation: 'refined', alwaysMinimise: true })] },
      facts: { good: ['0.0002', (s) => error(s)], bad: ['1.2', (s) => error(s, 1)] },
      claims: { 'does not converge to the right answer': (s, t) => error(t) > 0.8 * error(s, 1) },
    },
    {
      title: 'The largest error decides',
      setup: {
        ...smooth(...halving('disrk5', { nodes: 11, interpolant: 'linear', margin: 0.5 })),
        view: CHECK,
      },
      text: 'So far a cubic spline has carried V between the nodes. Keep the good time scheme, but join @nodes nodes by straight lines. Shorten the step as before.',
      question: 'Does the error still fall as steeply?',
      choices: ['Yes, the order belongs to the time scheme', 'No, it may even grow'],
      right: [1, (s) => gain(s) < 1],
      answer:
        'It grows from @first to @second. Every stage interpolates, and more steps add up more of that error. A method is as good as its worst part, so refine the part that dominates.',
      tryIt: 'Go back to the spline on the same nodes, and the shorter step pays again.',
      tried: { runs: halving('disrk5', { nodes: 11, margin: 0.5 }) },
      facts: {
        nodes: given('11', 'runs/0/options/nodes'),
        first: ['0.017', (s) => error(s)],
        second: ['0.044', (s) => error(s, 1)],
      },
      claims: { 'the shorter step pays again': (_, t) => gain(t) > 8 },
    },
    {
      title: 'Order needs smoothness',
      setup: { from: homeward, view: CHECK },
      text: 'With a speed limit and a deadline, V is flat where you can get home in time and rises where you cannot. Between them is a kink. We use third-order differences, on @coarse and then on @fine nodes.',
      question: 'What order does the largest error show?',
      choices: ['Third, as promised', 'Second', 'Less than first'],
      right: [2, (s) => gain(s) < 2],
      answer:
        'It falls from @first to @second, which is order @order. A promise of order rests on a Taylor series, and at a kink there is none. Optimal control is full of kinks, and that is why safe first-order schemes are still in use.',
      tryIt: 'Look at the map of the true error: it is largest at the kinks.',
      facts: {
        coarse: given('41', 'runs/0/options/nodes'),
        fine: given('81', 'runs/1/options/nodes'),
        first: ['0.04', (s) => error(s)],
        second: ['0.02', (s) => error(s, 1)],
        order: ['0.77', (s) => Math.log2(gain(s))],
      },
      claims: { 'it is largest at the kinks': (s) => near(s.value([1]), error(s), 1e-9) },
    },
  ],
};
