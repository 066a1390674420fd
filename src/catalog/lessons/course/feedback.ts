import { type Change, given, type Lesson, near, type Readings, tex } from '../lesson';
import { bead, cart, LQR } from '../problems';

const noise = (process: number, more: Record<string, string> = {}): Change => ({
  view: { page: 'stress', 'stress.processNoise': String(process), 'stress.runs': '50', ...more },
});
const paid = (s: Readings): number => s.stress().feedback.meanCost;
const blind = (s: Readings): number => s.stress().replay.meanCost;
const excess = (s: Readings): number => paid(s) - s.stress().nominalCost;

export const lesson: Lesson = {
  order: 6,
  title: 'Feedback against open loop, under noise',
  summary: 'A plan and a policy agree in a perfect world. Then the wind blows.',
  steps: [
    {
      title: 'A plan and a policy',
      setup: { from: cart, ...noise(0) },
      text: tex`A policy $u(x)$ looks at the cart and decides. A plan $u(t)$ is a recording of the same forces, played back with closed eyes. First let the world be exactly as modelled.`,
      question: 'Which pays less?',
      choices: ['The policy', 'The plan', 'Neither'],
      right: [2, (s) => near(paid(s), blind(s), 1e-3)],
      answer:
        'Both pay @cost. When nothing unexpected happens, looking tells you nothing that you did not know. Feedback is worth only as much as the world can surprise you.',
      tryIt: 'Type a little process noise, and see which of the curves moves.',
      facts: { cost: ['1.73', paid] },
    },
    {
      title: 'The wind blows',
      setup: { from: cart, ...noise(0.2) },
      text: tex`Add random gusts, $dx=f\,dt+\sigma\,dW$ with $\sigma=@sigma$. They average to zero. Plan and policy meet the same gusts, in each of @runs runs.`,
      question: 'Do the gusts cancel out for the plan?',
      choices: ['Yes, it ends near home', 'It ends off by a steady margin', 'No, its error keeps growing'],
      right: [
        2,
        (s) => {
          const { lower, upper } = s.stress().replay.bands[0];
          const width = (k: number): number => upper.at(k)! - lower.at(k)!;
          return width(-1) > 2 * width(lower.length >> 1);
        },
      ],
      answer:
        'A gust changes the speed, and nobody changes it back, so the cart drifts ever further. The plan pays about @plan on average, and the policy about @policy.',
      tryIt: 'Compare the widths of the bands over time.',
      facts: {
        sigma: given('0.2', 'view/stress.processNoise'),
        runs: given('50', 'view/stress.runs'),
        plan: ['45', blind, 0.1],
        policy: ['3.1', paid, 0.1],
      },
    },
    {
      title: 'The price of noise',
      setup: { from: cart, starts: [[0, 0]], ...noise(0.4) },
      text: tex`Feedback cannot make noise free. Start at home, so that the whole bill is due to the gusts. With $\sigma=@old$ the policy pays about @before.`,
      question: tex`What does it pay with $\sigma=@sigma$?`,
      choices: ['About @before', 'About @double', 'About @after'],
      right: [2, (s, t) => near(excess(s) / excess(t), 4, 0.05)],
      answer: tex`The bill grows with the square of the noise. On average it runs at $\sigma^2\operatorname{tr}P$ per second, where $V=x^\top Px$: noise pushes you up the walls of the bowl, and their curvature sets the price.`,
      tryIt: 'Change the seed. How far does the mean move, beside its standard error?',
      tried: noise(0.2),
      facts: {
        old: ['0.2', (_, t) => t.given('view/stress.processNoise')],
        sigma: given('0.4', 'view/stress.processNoise'),
        before: ['1.3', (_, t) => paid(t), 0.1],
        double: ['2.6', (_, t) => 2 * paid(t), 0.1],
        after: ['5.2', paid, 0.1],
      },
      claims: {
        [tex`$\sigma^2\operatorname{tr}P$ per second`]: (s) =>
          near(paid(s) / (0.16 * (s.value([1, 0]) + s.value([0, 1])) * s.given('duration')), 1, 0.2),
      },
    },
    {
      title: 'Balancing with closed eyes',
      setup: {
        from: 'pendulum',
        title: 'Balance a pendulum',
        runs: [LQR],
        starts: [[0.2, 0]],
        duration: 15,
        ...noise(0.001),
      },
      text: tex`Balance a pendulum near the top, in air that is almost still: $\sigma=@sigma$.`,
      question: 'How often does the plan keep it up?',
      choices: ['Nearly always', 'In a fair share of the runs', 'Hardly ever'],
      right: [2, (s) => s.stress().replay.failedShare > 0.9],
      answer:
        'At the top every error grows exponentially, so smaller noise only delays the fall. The policy never drops it. Feedback does more than correct errors: it changes the dynamics that they obey.',
      tryIt: 'Add a zero to the noise, after the point. The fall comes only a little later.',
      tried: noise(0.0001),
      facts: { sigma: given('0.001', 'view/stress.processNoise') },
      claims: {
        'The policy never drops it': (s) => s.stress().feedback.failedShare === 0,
        'only a little later': (_, t) => t.stress().replay.failedShare > 0.8,
      },
    },
    {
      title: 'When a plan is enough',
      setup: {
        from: bead,
        title: 'A bead on a spring',
        problem: { dynamics: ['-a*x + u'], parameters: { a: { value: 3, min: -1, max: 5 } } },
        ...noise(0.2),
      },
      text: tex`This bead is pulled home by itself: $\dot x=-a\,x+u$ with $a=@a$. The gusts are as strong as those that blew the cart away.`,
      question: 'How much more than the policy does the plan pay?',
      choices: ['A few per cent at most', 'About as much again', 'Many times as much'],
      right: [0, (s) => blind(s) > paid(s) && blind(s) < 1.05 * paid(s)],
      answer:
        'A stable system forgets its disturbances: it has feedback built in. That is why a toaster can run on a timer, and a rocket cannot.',
      tryIt: tex`Slide $a$ below zero, and watch the gap open.`,
      tried: { parameters: { a: -0.2 } },
      facts: { a: given('3', 'parameters/a') },
      claims: { 'the gap open': (_, t) => blind(t) > 3 * paid(t) },
    },
    {
      title: 'Eyes that lie',
      setup: { from: cart, ...noise(0, { 'stress.measurementNoise': '0.3', 'stress.holdTime': '0.1' }) },
      text: 'Back to the cart, in still air. Now the sensor is poor: each reading of the state is off by a random error of size @error.',
      question: 'Which pays less?',
      choices: ['The policy', 'The plan', 'Neither'],
      right: [1, (s) => paid(s) > 1.5 * blind(s)],
      answer:
        'The plan never looks, and pays @plan. The policy chases errors that are not there, and pays about @policy. With both kinds of noise you must weigh the model against the sensor, which is the job of the Kalman filter.',
      tryIt: 'Add process noise until the policy wins again.',
      tried: { view: { 'stress.processNoise': '0.2' } },
      facts: {
        error: given('0.3', 'view/stress.measurementNoise'),
        plan: ['1.7', blind],
        policy: ['5.6', paid, 0.1],
      },
      claims: { 'the policy wins again': (_, t) => paid(t) < blind(t) },
    },
  ],
};
