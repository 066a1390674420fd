import { finalDistance, given, type Lesson, near, type RunReadings, type Setup, tex } from '../lesson';
import { bead, cart, grid, LQR, PONTRYAGIN } from '../problems';

const weighted = (q: number, r: number): Setup => ({
  from: cart,
  problem: {
    runningCost: 'q*(x^2 + v^2) + r*u^2',
    parameters: { q: { value: q, min: 0.1, max: 20 }, r: { value: r, min: 0.01, max: 20 } },
  },
});
const pendulum = (angle: number | string): Setup => ({ from: 'pendulum', runs: [LQR], starts: [[angle, 0]] });
const falls = (run: RunReadings, start?: number): boolean =>
  run.path(start).some(({ x }) => Math.abs(x[0]) > 2);

export const lesson: Lesson = {
  order: 3,
  title: 'LQR, and where it fails',
  summary: 'An exact answer for linear problems, and what it misses in all others.',
  steps: [
    {
      title: 'Only the ratio matters',
      setup: weighted(10, 10),
      text: tex`With linear dynamics and a quadratic cost, $V$ is a quadratic form $x^\top Px$. Bellman’s equation shrinks to Riccati’s equation for the matrix $P$, and the best control is linear, $u=-Kx$. For this cart, raise both weights $q$ and $r$ from @old to @q.`,
      question: 'What happens to the gain K?',
      choices: ['It grows', 'It stays the same', 'It shrinks'],
      right: [
        1,
        (s, t) =>
          [
            [1, 0],
            [0, 1],
          ].every((x) => near(s.control(x), t.control(x), 1e-9)),
      ],
      answer: tex`You have only changed the currency. The cost goes from @before to @after, and the gain stays $K=(@kx,\ @kv)$.`,
      tryIt: tex`Slide $q$ alone, then undo its effect on the path with $r$.`,
      tried: { parameters: { q: 1, r: 1 } },
      facts: {
        old: ['1', (_, t) => t.given('parameters/q')],
        q: given('10', 'parameters/q'),
        before: ['1.73', (_, t) => t.cost()],
        after: ['17.3', (s) => s.cost()],
        kx: ['1', (s) => -s.control([1, 0])],
        kv: ['1.73', (s) => -s.control([0, 1])],
      },
    },
    {
      title: 'Near the top, all is linear',
      setup: { ...pendulum(0.1), runs: [LQR, PONTRYAGIN], duration: 10 },
      text: tex`A pendulum is not linear, but near the top $\sin\theta\approx\theta$. Design LQR for that approximation and use it on the true pendulum, from $\theta=@angle$. Beside it runs the best path of the true problem.`,
      question: 'How much more does LQR pay?',
      choices: ['Next to nothing', 'A noticeable share', 'It drops the pendulum'],
      right: [0, (s) => near(s.cost() / s.runs[1].cost(), 1, 1e-3)],
      answer:
        'LQR pays @lqr, and the best path @best. A smooth value function is nearly quadratic around a resting point, and a small error in the control costs only its square.',
      tryIt: 'Drag the start away from the top until the costs part.',
      facts: {
        angle: given('0.1', 'starts/0/0'),
        lqr: ['0.0102', (s) => s.cost()],
        best: ['0.0102', (s) => s.runs[1].cost()],
      },
    },
    {
      title: 'The motor has a limit',
      setup: {
        ...pendulum(0.5),
        starts: [
          [0.55, 0],
          [0.5, 0],
        ],
      },
      text: tex`LQR knows nothing of bounds. This motor gives at most @most, so a larger command is clipped, while gravity pulls with $\sin\theta$. From rest at $\theta=@safe$, LQR still recovers.`,
      question: tex`What happens from $\theta=@angle$?`,
      choices: ['It recovers a little later', 'It hangs still at that angle', 'The pendulum falls'],
      right: [2, (s) => falls(s)],
      answer: tex`It falls. Beyond $\theta=@limit$ gravity is stronger than the motor. Yet LQR’s value function promises a cost of @promise, where the pendulum pays about @paid. Trust the cost paid, not the promise.`,
      tryIt:
        'Drag the start to give the pendulum a little speed towards the top, and find the edge of recovery.',
      facts: {
        most: given('0.5', 'problem/controls/0/max'),
        safe: given('0.5', 'starts/1/0'),
        angle: given('0.55', 'starts/0/0'),
        limit: ['0.524', (s) => Math.asin(s.given('problem/controls/0/max'))],
        promise: ['0.31', (s) => s.value([0.55, 0])],
        paid: ['40', (s) => s.cost(), 0.1],
      },
      claims: { 'LQR still recovers': (s) => !falls(s, 1) && finalDistance(s, 1) < 0.01 },
    },
    {
      title: 'Going the wrong way on purpose',
      setup: { ...pendulum('pi'), runs: [grid(81), LQR] },
      text: 'Now the pendulum hangs straight down, and the motor is too weak to lift it. LQR pushes towards the top. A grid method solves Bellman’s equation for the true pendulum, with its bound.',
      question: 'Which brings it to rest at the top?',
      choices: ['Both', 'Only the grid method', 'Neither'],
      right: [1, (s) => finalDistance(s) < 0.1 && finalDistance(s.runs[1]) > 1],
      answer:
        'The grid’s policy swings up one side, turns back to gather energy, and rises on the other. It pays about @best, where LQR pays about @lqr. Nobody taught it to pump. Falling back is simply downhill on the true V.',
      tryIt: 'Play the motion. Then raise the friction b until the top is out of reach.',
      facts: { best: ['20', (s) => s.cost(), 0.1], lqr: ['57', (s) => s.runs[1].cost(), 0.1] },
      claims: { 'turns back': (s) => [-1, 1].every((side) => s.path().some(({ x }) => side * x[1] > 0.3)) },
    },
    {
      title: 'What the linear model cannot see',
      setup: {
        from: bead,
        title: 'A bead on a steepening hill',
        problem: { states: [{ name: 'x', min: -1.5, max: 1.5 }], dynamics: ['x^3 + u'] },
        runs: [grid(201), LQR],
        starts: [[1.1], [0.9]],
      },
      text: tex`Remove the bound, and take $\dot x=x^3+u$. At the origin the cubic term has no slope, so LQR does not see it and answers $u=-x$.`,
      question: tex`With an unlimited motor, does LQR bring the bead home from $x=@x$?`,
      choices: ['Yes', 'It stops short of home', 'No, the bead runs away'],
      right: [2, (s) => s.runs[1].outcome() === 'diverged'],
      answer: tex`Its closed loop is $\dot x=x^3-x$, which escapes from beyond $|x|=@edge$. The best feedback grows like the cube, and gets home for about @cost. LQR is a local answer, and does not tell you how local.`,
      tryIt: tex`Look at the start $x=@inside$. Both get home, but LQR pays more.`,
      facts: {
        x: given('1.1', 'starts/0/0'),
        inside: given('0.9', 'starts/1/0'),
        edge: ['1', (s) => Math.sqrt(-s.runs[1].control([1]))],
        cost: ['2.2', (s) => s.cost(), 0.05],
      },
      claims: {
        '$u=-x$': (s) => near(s.runs[1].control([0.7]), -0.7, 1e-9),
        'grows like the cube': (s) =>
          near(s.control([1.2]), -(1.2 ** 3) - 1.2 * Math.sqrt(1 + 1.2 ** 4), 0.2),
        'Both get home, but LQR pays more': (s) =>
          s.runs.every((run) => finalDistance(run, 1) < 0.02) && s.runs[1].cost(1) > s.cost(1),
      },
    },
  ],
};
