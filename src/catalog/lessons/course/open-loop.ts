import { given, type Lesson, near, rowAt, type RunReadings, type Setup, tex } from '../lesson';
import { bead } from '../problems';

const late = (lag: number, runningCost: string, start: number): Setup => ({
  from: bead,
  title: 'A bead that obeys late',
  problem: {
    parameters: { s: { value: lag, min: 0, max: 2 } },
    dynamics: ['delay(u, s)'],
    runningCost,
    horizon: { kind: 'finite', time: 6 },
  },
  runs: [{ method: 'delay-descent', options: { steps: 600 } }],
  starts: [[start]],
  duration: 6,
});
const strongestAt = (run: RunReadings): number =>
  run.path().reduce((best, row) => (row.u > best.u ? row : best)).t;
const source = (eta: number): Setup => ({
  from: 'fractional-sparse',
  parameters: { eta },
  runs: [{ method: 'fractional-control' }],
});

export const lesson: Lesson = {
  order: 14,
  title: 'Why a delay makes you act early, and what an L¹ price does',
  summary:
    'A plan made in advance can wait for nothing. It must move before the need, and may leave most places alone.',
  steps: [
    {
      title: 'The price of waiting',
      setup: late(1, 'x^2 + u^2', 1),
      text: tex`Steer a bead at the cost $\int (x^2+u^2)\,dt$, where a push takes effect only $s=@s$ later. Without the delay the best cost is @prompt.`,
      question: 'What does the delay add?',
      choices: [
        'Nothing, since it is known',
        'The cost of standing still for that long',
        'It makes the bead unstable',
      ],
      right: [1, (s, t) => near(s.cost() - t.cost(), 1, 0.01)],
      answer:
        'The total is @paid. Until the first push arrives nothing can help, and from then on the problem is the old one.',
      tryIt: tex`Slide $s$, and watch the cost follow it.`,
      tried: { parameters: { s: 0 } },
      facts: {
        s: given('1', 'parameters/s'),
        prompt: ['1.00', (_, t) => t.cost()],
        paid: ['2.00', (s) => s.cost()],
      },
    },
    {
      title: 'Move before the need',
      setup: late(1, '(x - (t > 3))^2 + 0.1*u^2', 0),
      text: 'Now the bead should follow a target that jumps, at a time that is known. Without a delay the push is strongest at the jump.',
      question: 'When is it strongest with the delay?',
      choices: ['Earlier, by the delay', 'At the jump', 'Later, by the delay'],
      right: [0, (s, t) => near(strongestAt(t) - strongestAt(s), 1, 0.05)],
      answer: tex`At $t=@early$ instead of @prompt. The gradient by the control now holds the costate of a later time. As the need is known in advance, the delay costs next to nothing.`,
      tryIt: tex`Slide $s$. The control moves, and the path stays.`,
      tried: { parameters: { s: 0 } },
      facts: { early: ['2.0', strongestAt], prompt: ['3.0', (_, t) => strongestAt(t)] },
      claims: { 'next to nothing': (s, t) => near(s.cost() / t.cost(), 1, 0.01) },
    },
    {
      title: 'Too late to matter',
      setup: { from: 'delay-linear', runs: [{ method: 'delay-descent', options: { steps: 500 } }] },
      text: tex`Here the state feeds its own growth, and the control acts $s=@s$ later.`,
      question: 'What does the best control do just before the deadline?',
      choices: ['It pushes hardest', 'It fades slowly', 'It is exactly nothing'],
      right: [2, (s) => rowAt(s, 4.1).u === 0 && rowAt(s, 3.5).u < 0],
      answer:
        'Nothing at all. A push in that last stretch would be paid for, and would arrive after the end.',
      tryIt: tex`Slide $s$, and the idle stretch grows with it.`,
      tried: { parameters: { s: 2 } },
      facts: { s: given('1', 'parameters/s') },
      claims: { 'grows with it': (_, t) => rowAt(t, 3.1).u === 0 },
    },
    {
      title: 'A price on the size',
      setup: source(0.01),
      text: tex`A source $u$ shapes a steady field. With a price on $u^2$ alone it is at work on all @all nodes. Add the price $\eta\int|u|$.`,
      question: 'How does the source change?',
      choices: ['It shrinks evenly', 'It switches off in whole regions', 'It jumps between its extremes'],
      right: [1, (s, t) => s.metric('nonzero') < t.metric('nonzero') / 3],
      answer: tex`Only @left nodes are left. A small source costs almost nothing in $u^2$, but its full share in $|u|$. It is used only where the adjoint says that it earns more than $\eta$.`,
      tryIt: 'Find the flat stretch in the plot of the control against the adjoint.',
      tried: { parameters: { eta: 0 } },
      facts: { all: ['1024', (_, t) => t.metric('nonzero')], left: ['210', (s) => s.metric('nonzero')] },
    },
    {
      title: 'Too dear to use',
      setup: source(0.03),
      text: tex`Raise the price to $\eta=@eta$.`,
      question: 'What is left of the source?',
      choices: ['A faint copy', 'A few spots', 'Nothing'],
      right: [2, (s) => s.metric('nonzero') === 0],
      answer:
        'Nothing. Without any source the adjoint is at most @adjoint, so no place is worth the price. A quadratic price, however high, would always leave a little.',
      tryIt: tex`Lower $\eta$ slowly. The first spot to appear is the best place for an actuator.`,
      tried: { parameters: { eta: 0.026 } },
      facts: { eta: given('0.03', 'parameters/eta'), adjoint: ['0.029', (s) => s.metric('largestAdjoint')] },
      claims: { 'first spot to appear': (_, t) => t.metric('nonzero') > 0 && t.metric('nonzero') < 50 },
    },
  ],
};
