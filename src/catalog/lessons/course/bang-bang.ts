import { given, type Lesson, near, rowAt, type Setup, tex } from '../lesson';
import { bead, grid, hurriedCart } from '../problems';

const corridor: Setup = {
  from: bead,
  title: 'Leave a corridor by either door',
  problem: {
    states: [{ name: 'x', min: -1.25, max: 1.25 }],
    controls: [{ name: 'u', min: -1, max: 1 }],
    runningCost: '1',
    horizon: { kind: 'target', target: 'abs(x) >= 1' },
  },
  runs: [grid(101)],
  starts: [[0.1]],
  duration: 3,
};

export const lesson: Lesson = {
  order: 4,
  title: 'Bang-bang control and kinks',
  summary: 'When effort is free, controls jump and value functions grow corners.',
  steps: [
    {
      title: 'All or nothing',
      setup: { from: hurriedCart },
      text: tex`Park the cart from rest at $x=@x$ as soon as you can. Effort is free, but the force is bounded: $|u|\le @most$. Only the clock is charged.`,
      question: 'What does the best force look like?',
      choices: ['It eases off smoothly near home', 'Full push, then full brake', 'Push, coast, then brake'],
      right: [1, (s) => s.metric('switches.u') === 1 && s.metric('singularShare.u') < 0.02],
      answer: tex`Full push until $t=@switch$, then full brake until $t=@end$. You minimise $u\,\partial_vV$, which is a straight line in $u$, and a line is lowest at an end of its interval.`,
      tryIt: 'Drag the start anywhere. The force never switches more than once.',
      tried: { starts: [[-1, -1]] },
      facts: {
        x: given('1', 'starts/0/0'),
        most: given('1', 'problem/controls/0/max'),
        switch: ['1.0', (s) => s.metric('switchTime.u.1')],
        end: ['2.0', (s) => s.cost()],
      },
      claims: { 'never switches more than once': (_, t) => t.metric('switches.u') <= 1 },
    },
    {
      title: 'The last inch is the dearest',
      setup: {
        from: hurriedCart,
        starts: [
          [0.01, 0],
          [1, 0],
        ],
      },
      text: tex`From $x=@far$ parking took @long seconds. Now start almost at home, at rest at $x=@close$.`,
      question: 'How long does it take?',
      choices: ['@linear seconds', '@short seconds', '@long seconds'],
      right: [1, (s) => near(s.cost(), 0.2, 1e-3)],
      answer: tex`Distance grows as the square of time, so from rest $V=@factor\sqrt{|x|}$. That is no bowl but a funnel, with an infinite slope at home. Grids find such a point hard, so the next step aims at a small disc.`,
      tryIt: 'Move the start closer still, and see how slowly the time falls.',
      facts: {
        far: given('1', 'starts/1/0'),
        close: given('0.01', 'starts/0/0'),
        long: ['2', (s) => s.cost(1)],
        short: ['0.2', (s) => s.cost()],
        linear: ['0.02', (s) => s.cost(1) * s.given('starts/0/0')],
        factor: ['2.0', (s) => s.cost() / Math.sqrt(s.given('starts/0/0'))],
      },
    },
    {
      title: 'The switching curve',
      setup: {
        from: 'minimum-time',
        title: 'Park a cart in the least time',
        runs: [grid(81)],
        starts: [[0.5, -1.5]],
      },
      text: tex`A grid gives the best force for all states at once. This cart is at $x=@x$, and already rushes towards home with $v=@v$.`,
      question: 'What does it do?',
      choices: ['Push on, then brake', 'Brake, and stop at home', 'Brake, overshoot, and come back'],
      right: [
        2,
        (s) =>
          s.control([0.5, -1.5]) > 0.9 && s.path().some(({ x }) => x[0] < -0.5) && s.outcome() === 'target',
      ],
      answer: tex`Even a full brake carries it to $x=@turn$. The control map splits into a region for each bound. Their border, the switching curve, is made of the states from which a full brake ends at home. A grid knows it only to within a cell, so the force flickers along it.`,
      tryIt: 'Drag the start across the border, and watch the first push reverse.',
      facts: {
        x: given('0.5', 'starts/0/0'),
        v: given('-1.5', 'starts/0/1'),
        turn: ['-0.6', (s) => Math.min(...s.path().map(({ x }) => x[0]))],
      },
      claims: {
        'the force flickers': (s) =>
          s.path().filter(({ u }, k, rows) => k > 0 && Math.abs(u - rows[k - 1].u) > 0.5).length > 2,

        'the first push reverse': (s) => s.control([0.2, -1]) * s.control([1.2, -1]) < -0.9,
        'a full brake ends at home': (s) => s.control([1.2, -1]) < -0.9 && s.control([0.2, -1]) > 0.9,
      },
    },
    {
      title: 'A corner from smooth data',
      setup: corridor,
      text: tex`You stand in a corridor with doors at $x=\pm @door$, and can walk at any speed up to @speed. $V(x)$ is the time that you need to get out.`,
      question: 'What does V look like in the middle?',
      choices: ['A round dome', 'A sharp peak', 'A jump'],
      right: [1, (s) => [-0.2, -0.05, 0, 0.05, 0.2].every((x) => near(s.value([x]), 1 - Math.abs(x), 0.02))],
      answer: tex`$V=@door-|x|$. Each door offers a smooth cost, and you take the lesser; where they tie there is a kink. Bellman’s equation, here $|V'|=@door$, makes no sense at that point, which is why it needs the theory of viscosity solutions.`,
      tryIt: 'Drag the start over the peak. The cost barely changes, and the whole path flips.',
      facts: {
        door: ['1', (s) => s.cost() + s.given('starts/0/0')],
        speed: given('1', 'problem/controls/0/max'),
      },
      claims: { 'the whole path flips': (s) => s.control([-0.05]) < -0.99 && s.control([0.05]) > 0.99 },
    },
    {
      title: 'On top of the kink',
      setup: { ...corridor, view: { page: 'microscope', 'microscope.point': '0' } },
      text: 'The grid never takes a derivative. It compares steps, so it can work on the kink itself. Put the microscope on the middle node.',
      question: 'What does the curve of the total cost over u show?',
      choices: ['A single minimum, at standing still', 'A flat line', 'Equal minima at both ends'],
      right: [
        2,
        (s) =>
          near(s.update(-1).tried!.total, s.update(1).tried!.total, 1e-6) &&
          s.update(0).tried!.total > s.update(1).tried!.total + 0.01,
      ],
      answer:
        'Left and right tie, and their average, standing still, is the worst choice of all. So never smooth a control map across a jump: interpolate V, and minimise afresh.',
      tryIt: 'Click the next node to either side. The tie is broken.',
      claims: {
        'The tie is broken': (s) => s.control([-0.025]) < -0.99 && s.control([0.025]) > 0.99,
        'the worst choice of all': (s) =>
          s.update().candidates.every(({ total }) => total <= s.update(0).tried!.total + 1e-9),
      },
    },
    {
      title: 'Charge for effort',
      setup: {
        from: hurriedCart,
        title: 'Park a cart soon, and gently',
        problem: { runningCost: '1 + r*u^2', parameters: { r: { value: 0.5, min: 0, max: 2 } } },
      },
      text: tex`Back to the cart. Add $r\,u^2$ to the cost of each second, with $r=@r$.`,
      question: 'What becomes of the jump in the force?',
      choices: ['It stays, but comes later', 'It turns into a ramp', 'There are more jumps'],
      right: [
        1,
        (s) => near(rowAt(s, s.metric('finalTime') / 2).u, 0, 0.1) && Math.abs(rowAt(s, 0.8).u) < 0.8,
      ],
      answer: tex`A parabola in $u$ has taken the place of the line, and its lowest point moves continuously. Parking now takes @time seconds. Bang-bang control comes from a cost that is linear in the control, not from the bound alone.`,
      tryIt: tex`Slide $r$ towards zero, and watch the ramp steepen into the jump.`,
      tried: { parameters: { r: 0.02 } },
      claims: {
        'the ramp steepen into the jump': (s, t) =>
          Math.abs(rowAt(s, 0.8).u) < 0.8 && rowAt(t, 0.8).u * rowAt(t, 1.2).u < -0.99,
      },
      facts: { r: given('0.5', 'parameters/r'), time: ['2.17', (s) => s.metric('finalTime')] },
    },
  ],
};
