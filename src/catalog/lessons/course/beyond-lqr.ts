import type { RunSpec } from '../../../scenario/document';
import { given, type Lesson, near, type Setup, tex } from '../lesson';
import { bead, LQR, PONTRYAGIN } from '../problems';

const series = (degree: number): RunSpec => ({ method: 'albrekht', options: { degree } });
const hill = (start: number, runs: RunSpec[]): Setup => ({
  from: bead,
  title: 'A bead on a steepening hill',
  problem: { states: [{ name: 'x', min: -2, max: 2 }], dynamics: ['x^3 + u'] },
  runs,
  starts: [[start]],
});

export const lesson: Lesson = {
  order: 12,
  title: 'What LQR leaves out',
  summary:
    'The Riccati equation gives the first term of a series. What the next terms buy, and where they fail.',
  steps: [
    {
      title: 'A promise not kept',
      setup: hill(0.9, [LQR]),
      text: tex`Steer $\dot x=x^3+u$ at the cost $\int (x^2+u^2)\,dt$. At the origin the hill is flat, so LQR designs for $\dot x=u$. From $x=@x$ it predicts the cost @value.`,
      question: 'What does it really pay?',
      choices: ['Just that', 'A little more', 'Far more'],
      right: [2, (s) => near(s.cost() / s.value([0.9]), 2, 0.1)],
      answer: tex`It pays @paid. The term $x^3$ nearly cancels the feedback $u=-x$, so the bead lingers where it is dear.`,
      tryIt: 'Drag the start towards the origin, where the promise comes true.',
      tried: { starts: [[0.1]] },
      facts: {
        x: given('0.9', 'starts/0/0'),
        value: ['0.81', (s) => s.value([0.9])],
        paid: ['1.66', (s) => s.cost()],
      },
      claims: { 'the promise comes true': (_, t) => near(t.cost() / t.value([0.1]), 1, 0.01) },
    },
    {
      title: 'The next term',
      setup: hill(1.1, [series(4), LQR, PONTRYAGIN]),
      text: tex`Put $V=x^2+c\,x^{@power}$ into Bellman’s equation and match the powers of $x$. The squares give Riccati’s equation, and the fourth powers a linear equation: $c=@c$. The start is now $x=@x$, where LQR loses the bead.`,
      question: 'What does this one further term do?',
      choices: [
        'It loses the bead more slowly',
        'It gets home, nearly at the best cost',
        'It is exactly optimal',
      ],
      right: [1, (s) => s.cost() > 1.005 * s.runs[2].cost() && s.cost() < 1.05 * s.runs[2].cost()],
      answer: tex`The feedback becomes $u=-x-x^3$, which cancels the hill. It pays @paid, and the best path @best. This is Al’brekht’s method: one linear equation for each degree.`,
      tryIt: 'Find the polynomial among the figures, and the range of starts that each degree brings home.',
      facts: {
        power: ['4', (s) => s.option('degree')],
        c: ['0.5', (s) => s.value([1]) - 1],
        x: given('1.1', 'starts/0/0'),
        paid: ['2.24', (s) => s.cost()],
        best: ['2.19', (s) => s.runs[2].cost()],
      },
      claims: {
        'LQR loses the bead': (s) => s.runs[1].outcome() === 'diverged',
        '$u=-x-x^3$': (s) => near(s.control([2]), -10, 1e-9),
      },
    },
    {
      title: 'More is not always better',
      setup: hill(1.7, [series(10), series(4)]),
      text: tex`Go on to degree @degree, and start from $x=@x$.`,
      question: 'Which feedback does better?',
      choices: ['The higher degree', 'The lower degree', 'They pay the same'],
      right: [1, (s) => s.outcome() === 'diverged' && s.runs[1].outcome() === 'settled'],
      answer: tex`The higher degree throws the bead away, while the lower pays @paid. The true slope of $V$ holds a square root, whose series converges only near the origin. Beyond that, the last term rules, whatever its sign.`,
      tryIt: 'Drag the start inward. Near the origin the higher degree has the better V.',
      tried: { starts: [[0.6]] },
      facts: {
        degree: ['10', (s) => s.option('degree')],
        x: given('1.7', 'starts/0/0'),
        paid: ['11.1', (s) => s.runs[1].cost()],
      },
      claims: {
        'the better V': (_, t) =>
          Math.abs(t.value([0.6]) - t.cost()) < Math.abs(t.runs[1].value([0.6]) - t.cost()) / 10,
      },
    },
    {
      title: 'A wider basin',
      setup: { from: 'series-stiffening', starts: [[1.5, 0]] },
      text: 'Give the bead a mass. A feedback now has a region of the plane from which it brings the state to rest, and the figure draws it for each degree.',
      question: 'Which feedback recovers from this start?',
      choices: ['Both', 'Only the series', 'Only LQR'],
      right: [1, (s) => s.outcome() === 'settled' && s.runs[1].outcome() === 'diverged'],
      answer:
        'Only the series. A linear gain grows with the distance, and the cubic force outgrows it. The series pushes back with cubes of its own.',
      tryIt: 'Slide the cubic force to nothing. The feedbacks become one.',
      tried: { parameters: { a: 0 } },
      claims: { 'become one': (_, t) => near(t.cost() / t.runs[1].cost(), 1, 1e-5) },
    },
    {
      title: 'Expand again, further out',
      setup: { from: 'patches-duffing' },
      text: 'Bellman’s equation ties V at a state to V where that state moves next. So a series about one point gives a series about a point upstream. Here such patches are laid in rings, all of the same degree as the single series beside them.',
      question: 'Whose V is nearer to the cost that is paid?',
      choices: ['The single series', 'The patches', 'They are equally far'],
      right: [
        1,
        (s) =>
          Math.abs(s.value([0.8, -0.5]) - s.cost()) < Math.abs(s.runs[1].value([0.8, -0.5]) - s.cost()) / 100,
      ],
      answer:
        'The patches predict @patches and the single series @single; the cost is @paid. Each patch is used only close to its own centre. The price is their number, which limits the method to a few states.',
      tryIt: 'Compare the costs that the feedbacks pay. They differ far less than the predictions.',
      facts: {
        patches: ['0.2812', (s) => s.value([0.8, -0.5])],
        single: ['0.2660', (s) => s.runs[1].value([0.8, -0.5])],
        paid: ['0.2812', (s) => s.cost()],
      },
      claims: { 'differ far less': (s) => near(s.cost(), s.runs[1].cost(), 2e-4) },
    },
  ],
};
