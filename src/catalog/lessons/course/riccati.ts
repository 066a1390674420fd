import type { OdeProblem, RunSpec } from '../../../scenario/document';
import { given, type Lesson, near, rowAt, type RunReadings, type Setup, tex } from '../lesson';
import { bead, LQR, PONTRYAGIN } from '../problems';

const DIFFERENTIAL: RunSpec = { method: 'differential-riccati' };
const SDRE: RunSpec = { method: 'sdre' };

const until = (time: number, fields: Partial<OdeProblem> = {}, terminalCost?: string): Setup => ({
  from: bead,
  title: 'A bead with a deadline',
  problem: { ...fields, horizon: { kind: 'finite', time, ...(terminalCost && { terminalCost }) } },
  runs: [DIFFERENTIAL],
  duration: time,
});
const gainAt = (run: RunReadings, t: number): number => -rowAt(run, t).u / rowAt(run, t).x[0];
const REWARDED = { states: [{ name: 'x', min: -20, max: 20 }], runningCost: 'u^2 - x^2' };
const { from: _from, ...shorterReward } = until(1, REWARDED);

export const lesson: Lesson = {
  order: 3.5,
  title: 'The Riccati equation, from finite horizon to state-dependent',
  summary: 'One equation, run backward in time, brought to rest, made small, and frozen along a path.',
  steps: [
    {
      title: 'Backward from the deadline',
      setup: until(2),
      text: tex`Steer $\dot x=u$ at the cost $\int (x^2+u^2)\,dt$, up to the deadline $T=@T$. Try $V=P(t)\,x^2$ in Bellman’s equation. What is left is Riccati’s equation $-\dot P=@one-P^2$, with $P(T)=0$, and the feedback is $u=-P(t)\,x$.`,
      question: 'How does the gain P change as the deadline nears?',
      choices: ['It rises, to finish in time', 'It stays the same', 'It fades to nothing'],
      right: [2, (s) => gainAt(s, 1) < gainAt(s, 0) && near(gainAt(s, 2), 0, 1e-6)],
      answer: tex`It fades. Effort costs now and pays later, and at the end there is no later. Here $P=\tanh(T-t)$, which starts at @start.`,
      tryIt: 'Add a terminal cost, and see which end of the curve moves.',
      facts: {
        T: given('2', 'problem/horizon/time'),
        one: ['1', (s) => s.value([1]) / Math.tanh(2)],
        start: ['0.964', (s) => s.value([1])],
      },
      claims: { '$P=\\tanh(T-t)$': (s) => near(gainAt(s, 1), Math.tanh(2 - rowAt(s, 1).t), 1e-3) },
    },
    {
      title: 'A distant end is forgotten',
      setup: until(5, { parameters: { g: { value: 10, min: 0, max: 20 } } }, 'g*x^2'),
      text: tex`Move the deadline to $T=@T$, and charge $g\,x^2$ on arrival, with $g=@g$. The equation now starts from $P(T)=g$ instead of zero.`,
      question: 'How much does this charge change the gain at the beginning?',
      choices: ['Hardly at all', 'In proportion to the charge', 'It changes its sign'],
      right: [0, (s, t) => near(s.value([1]), t.value([1]), 1e-3)],
      answer: tex`With the charge $P(0)=@with$, and without it @without. Run backward, the equation settles where $\dot P=0$. That is the algebraic Riccati equation, and its answer is LQR for an infinite horizon.`,
      tryIt: tex`Slide $g$. The curve moves only near the deadline.`,
      tried: { parameters: { g: 0 } },
      facts: {
        T: given('5', 'problem/horizon/time'),
        g: given('10', 'parameters/g'),
        with: ['1.000', (s) => s.value([1])],
        without: ['1.000', (_, t) => t.value([1])],
      },
      claims: {
        'The curve moves only near the deadline': (s, t) =>
          near(gainAt(s, 1), gainAt(t, 1), 0.01) && gainAt(s, 4.9) > gainAt(t, 4.9) + 1,
      },
    },
    {
      title: 'Which root?',
      setup: { from: bead, title: 'A bead on a hilltop', problem: { dynamics: ['x + u'] }, runs: [LQR] },
      text: tex`On a hilltop, $\dot x=x+u$, the algebraic equation is quadratic in $P$. Its roots are @high and @low, and each gives a feedback $u=-Px$.`,
      question: 'Which root is the value function?',
      choices: ['The smaller, since we minimise', 'The larger', 'Both are'],
      right: [1, (s) => near(s.value([1]), 1 + Math.SQRT2, 1e-9)],
      answer:
        'The larger: the bead really pays @paid. A sum of squares cannot be negative, and the other root pushes the bead downhill. With many states there are many roots, and solvers look for the one that stabilises.',
      tryIt: 'Find the closed-loop pole among the figures. It lies left of the imaginary axis.',
      facts: {
        high: ['2.414', (s) => s.value([1])],
        // The roots multiply to −1.
        low: ['-0.414', (s) => -1 / s.value([1])],
        paid: ['2.414', (s) => s.cost()],
      },
      claims: { 'left of the imaginary axis': (s) => s.metric('spectralAbscissa') < 0 },
    },
    {
      title: 'Escape in finite time',
      setup: until(1.5, REWARDED),
      text: tex`Reward the distance instead: the running cost is $u^2-x^2$. With the deadline $T=@short$, the best total is @before. Now allow $T=@T$.`,
      question: 'How does the reward grow?',
      choices: ['In proportion to the time', 'Many times over', 'It levels off'],
      right: [1, (s, t) => s.value([1]) < 5 * t.value([1])],
      answer: tex`The total is @after. Now $P=-\tan(T-t)$, which is infinite once the time to go reaches @limit. Beyond that no best control exists: a wider swing always earns more. The square in Riccati’s equation can make it blow up.`,
      tryIt: tex`Set the horizon beyond @limit, and read what the solver says.`,
      tried: shorterReward,
      facts: {
        short: ['1', (_, t) => t.given('problem/horizon/time')],
        T: given('1.5', 'problem/horizon/time'),
        before: ['-1.56', (_, t) => t.value([1])],
        after: ['-14.1', (s) => s.value([1])],
        limit: ['1.57', (s) => 1.5 + Math.atan(-1 / s.value([1]))],
      },
      claims: { '$P=-\\tan(T-t)$': (_, t) => near(t.value([1]), -Math.tan(1), 1e-3) },
    },
    {
      title: 'A large matrix with little in it',
      setup: { from: 'krylov-strong-control' },
      text: tex`This plate has @n states, so $P$ has @entries entries. But the cost watches only one sensor. The solver looks for $P=WP_rW^\top$, and adds columns to $W$ until the full equation holds to within a millionth.`,
      question: 'How many columns does it need?',
      choices: ['A handful', 'About one per row of the mesh', 'Nearly one per state'],
      right: [0, (s) => s.metric('dimension') < 10],
      answer:
        'Only @r. Heat forgets fine detail quickly, so few patterns ever reach the sensor. The feedback predicts @value and pays @paid on the full plate, where doing nothing costs @free.',
      tryIt: 'Tighten the tolerance. Each further digit takes only a column or so.',
      tried: { runs: [{ method: 'krylov-riccati', options: { tolerance: 1e-10 } }] },
      facts: {
        n: ['441', (s) => s.path()[0].x.length],
        entries: ['194481', (s) => s.path()[0].x.length ** 2],
        r: ['6', (s) => s.metric('dimension')],
        value: ['2.24', (s) => s.value(s.path()[0].x)],
        paid: ['2.24', (s) => s.cost()],
        free: ['8.20', (s) => s.runs[1].cost()],
      },
      claims: {
        'to within a millionth': (s) => s.metric('riccatiResidual') < 1e-6,
        'only a column or so': (s, t) => near((t.metric('dimension') - s.metric('dimension')) / 4, 1, 0.5),
      },
    },
    {
      title: 'Freeze, solve, repeat',
      setup: {
        from: bead,
        title: 'A bead on a steepening hill',
        problem: { states: [{ name: 'x', min: -1.5, max: 1.5 }], dynamics: ['x^3 + u'] },
        runs: [SDRE, PONTRYAGIN, LQR],
        starts: [[1.1]],
      },
      text: tex`Write $\dot x=x^3+u$ as $A(x)\,x+u$ with $A(x)=x^2$. At each instant, pretend that $A$ is constant and solve the algebraic equation. This is the state-dependent Riccati equation, SDRE. From $x=@x$, LQR loses the bead.`,
      question: 'How does SDRE compare with the best path?',
      choices: ['It loses the bead too', 'It gets home, at a higher cost', 'It pays the same'],
      right: [2, (s) => near(s.cost() / s.runs[1].cost(), 1, 1e-3)],
      answer: tex`Both pay @paid. With a single state, the frozen equation is Bellman’s equation for the slope of $V$, so the feedback is the best one. Even so, $P(x)\,x^2=@estimate$ is not the cost.`,
      tryIt: 'Drag the start. The paths of SDRE and Pontryagin stay together.',
      tried: { starts: [[0.6]] },
      facts: {
        x: given('1.1', 'starts/0/0'),
        paid: ['2.19', (s) => s.cost()],
        estimate: ['3.36', (s) => s.value([1.1])],
      },
      claims: {
        'LQR loses the bead': (s) => s.runs[2].outcome() === 'diverged',
        'stay together': (_, t) => near(t.cost() / t.runs[1].cost(), 1, 1e-3),
      },
    },
    {
      title: 'Good, but not the best',
      setup: { from: 'sdre-oscillator' },
      text: tex`Give the bead a mass, so that the state is its position and its speed. The same recipe yields a matrix $P(x)$ and a feedback. Beside it runs the best path.`,
      question: 'Is SDRE still optimal?',
      choices: ['Yes', 'No, it pays a little more', 'No, it is unstable'],
      right: [1, (s) => s.cost() > 1.005 * s.runs[1].cost() && s.cost() < 1.1 * s.runs[1].cost()],
      answer: tex`It pays about @gap% more. Freezing ignores how $A$ will change along the path, and $P(x)\,x$ need not be the gradient of any function. Its estimate $x^\top P(x)\,x$ even lies below the optimum. Judge SDRE by the cost it pays.`,
      tryIt: 'Drag the start towards the origin, where the gap closes.',
      tried: { starts: [[0.2, -0.2]] },
      facts: { gap: ['2', (s) => 100 * (s.cost() / s.runs[1].cost() - 1), 0.25] },
      claims: {
        'lies below the optimum': (s) => s.value([1, -1]) < s.runs[1].cost(),
        'the gap closes': (_, t) => near(t.cost() / t.runs[1].cost(), 1, 1e-3),
      },
    },
  ],
};
