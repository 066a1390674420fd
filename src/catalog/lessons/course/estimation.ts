import { type Lesson, near, type Setup, tex } from '../lesson';

const swing = (dynamics: string, output: string, options: Record<string, unknown>): Setup => ({
  from: 'estimate-pendulum',
  title: 'A swing, seen through one sensor',
  description: 'Nobody steers. The question is where the swing is.',
  problem: {
    controls: [],
    dynamics: ['omega', dynamics],
    runningCost: 0,
    noise: undefined,
    outputs: [{ value: output, noise: 'n' }],
  },
  runs: [{ method: 'minimum-energy', options: { step: 0.05, ...options } }],
  starts: [[1, 0]],
});
const linear = (options: Record<string, unknown> = {}): Setup =>
  swing('-theta', 'theta', { offset: [0, 1], ...options });

export const lesson: Lesson = {
  order: 16,
  title: 'Estimation is optimal control run forward in time',
  summary:
    'Let the noise be the control, and the measurements the target. The value function then tells where the state is.',
  steps: [
    {
      title: 'The cheapest story',
      setup: linear(),
      text: tex`Only the angle of a swing is measured, and our first guess of its speed is wrong. For each state $x$, let $\pi(x)$ be the least noise that explains all measurements by a path that ends there.`,
      question: 'Can this find the speed, which no sensor reads?',
      choices: ['No', 'Yes, from how the angle changes', 'Only if the first guess is right'],
      right: [1, (s) => near(s.metric('estimate2'), -Math.sin(6), 0.02)],
      answer: tex`Yes. A wrong speed would need noise to keep the angle on its readings. The estimate is the minimiser of $\pi$, which obeys Bellman’s recursion, only forward: it is a cost to arrive, not a cost to go.`,
      tryIt: 'Find the energy among the figures, and the error that falls with time.',
    },
    {
      title: 'Kalman is the quadratic term',
      setup: linear({ degree: 3 }),
      text: tex`For a linear system $\pi$ is quadratic, as $V$ is for LQR, and its Riccati equation is the Kalman filter. Here $\pi$ is allowed cubic and quartic terms too.`,
      question: 'What do they gain?',
      choices: ['Nothing', 'A little', 'A great deal'],
      right: [0, (s) => near(s.metric('meanError'), s.metric('kalmanError'), 1e-10)],
      answer: 'Nothing: they stay at zero, and both filters have the same error at every step.',
      tryIt: 'Raise the sensor’s noise. Both errors grow alike.',
      tried: { parameters: { n: 0.1 } },
      claims: {
        'grow alike': (s, t) =>
          t.metric('meanError') > s.metric('meanError') &&
          near(t.metric('meanError'), t.metric('kalmanError'), 1e-10),
      },
    },
    {
      title: 'When the energy bends',
      setup: { from: 'estimate-degrees' },
      text: 'The Lorenz system is not linear. The path of least energy can still be found for all times at once, at a cost that grows with each measurement. A filter keeps only a polynomial.',
      question: 'Does a higher degree come closer to that path?',
      choices: ['No', 'Yes, by several digits', 'It diverges'],
      right: [1, (s) => s.metric('batchDistance3') < s.metric('batchDistance1') / 1000],
      answer:
        'Yes, just as further terms improve on LQR. Yet the distance from the true state hardly changes: the filter’s rough model of the system is the larger fault.',
      tryIt: 'Compare the plot against the degree with the errors over time.',
      claims: { 'hardly changes': (s) => near(s.metric('meanError') / s.metric('kalmanError'), 1, 0.01) },
    },
    {
      title: 'A story that fits, and is wrong',
      setup: swing('-theta', 'theta^2', { offset: [-2, 0], degree: 1 }),
      text: 'Now the sensor reads the square of the angle, and the first guess is on the wrong side.',
      question: 'What does the filter do?',
      choices: ['It soon crosses over', 'It follows the mirror image', 'It stays at rest'],
      right: [1, (s) => near(s.metric('estimate1'), -Math.cos(6), 0.05)],
      answer: tex`The mirror image explains the data just as well, so $\pi$ has another valley. A Taylor polynomial knows only the valley that it is in.`,
      tryIt: 'Read the caveat of the run. It can be given only because the truth is known here.',
    },
    {
      title: 'Close the loop',
      setup: { from: 'estimate-pendulum' },
      text: 'Balance a pendulum by LQR, but hand it the estimate in place of the state. The first guess has the wrong speed.',
      question: 'Does the pendulum stay up?',
      choices: ['No, it falls while the filter learns', 'Yes, at a higher cost', 'Yes, at the same cost'],
      right: [1, (s, t) => Math.abs(s.path().at(-1)!.x[0]) < 0.3 && s.cost() > 1.05 * t.cost()],
      answer:
        'It stays up, and pays for the first wrong pushes. The controller looks ahead, the filter looks back, and each solves a Bellman equation.',
      tryIt: 'Clear the error of the first guess in the options, and the cost falls.',
      tried: { runs: [{ method: 'minimum-energy', options: { feedback: 'lqr', step: 0.05, degree: 1 } }] },
    },
  ],
};
