import { given, type Lesson, near, rowAt, tex } from '../lesson';
import { bead, cart, grid } from '../problems';

const BOUNDED = { controls: [{ name: 'u', min: -3, max: 3 }] };

export const lesson: Lesson = {
  order: 1,
  title: 'What a value function is',
  summary: 'Put a price on every state, and the best action follows from the slope.',
  steps: [
    {
      title: 'A price on every state',
      setup: { from: bead, starts: [[1], [2]] },
      text: tex`You set the speed of a bead, $\dot x=u$, and pay $x^2+u^2$ every second: for being away from home, and for hurrying. The least that you can pay in all, starting from $x$, is the value $V(x)$. From $x=@close$ it is @cheap.`,
      question: tex`What is the value at $x=@far$?`,
      choices: ['The same', 'Larger in proportion to the distance', 'Larger by the square of the distance'],
      right: [2, (s) => near(s.value([2]), 4 * s.value([1]), 1e-9)],
      answer: tex`It is @dear. Scale the best path by any factor and it is still a path, with every cost scaled by the square. So $V(x)=x^2$: a single curve answers the question for all starts at once.`,
      tryIt: 'Drag the start along the curve. The cost paid always equals the height of V.',
      facts: {
        close: given('1', 'starts/0/0'),
        far: given('2', 'starts/1/0'),
        cheap: ['1', (s) => s.cost(0)],
        dear: ['4', (s) => s.cost(1)],
      },
      claims: {
        '$V(x)=x^2$': (s) => [-2.5, 0.3, 1.7].every((x) => near(s.value([x]), x * x, 1e-9)),
        'always equals the height': (s) => [0, 1].every((k) => near(s.cost(k), s.value([k + 1]), 1e-4)),
      },
    },
    {
      title: 'The slope tells you what to do',
      setup: {
        from: bead,
        problem: { runningCost: 'x^2 + r*u^2', parameters: { r: { value: 4, min: 0.1, max: 10 } } },
        duration: 20,
      },
      text: tex`At each instant you trade the price of effort against the fall in value that it buys: you minimise $r\,u^2+V'(x)\,u$. So far $r=@old$. Now effort becomes dearer, $r=@r$.`,
      question: 'What happens to the slope of V, and to the speed of the bead?',
      choices: ['Steeper and faster', 'Steeper, yet slower', 'Flatter and slower'],
      right: [
        1,
        (s, t) => s.value([1]) > t.value([1]) && Math.abs(s.control([1])) < Math.abs(t.control([1])),
      ],
      answer: tex`The value becomes $\sqrt r\,x^2$, so a step home is worth more. But its price has risen faster still, and the best speed is $u=-x/\sqrt r$. The same start now costs @cost.`,
      tryIt: tex`Slide $r$ down. The bowl flattens, and the bead darts home.`,
      tried: { parameters: { r: 1 } },
      facts: {
        old: ['1', (_, t) => t.given('parameters/r')],
        r: given('4', 'parameters/r'),
        cost: ['2', (s) => s.cost()],
      },
      claims: {
        'The bowl flattens, and the bead darts home': (s, t) =>
          t.value([1]) < s.value([1]) && rowAt(t, 1).x[0] < rowAt(s, 1).x[0],
        [tex`$\sqrt r\,x^2$`]: (s) => near(s.value([1.5]), 2 * 1.5 ** 2, 1e-9),
        [tex`$u=-x/\sqrt r$`]: (s) => near(s.control([1.5]), -1.5 / 2, 1e-9),
      },
    },
    {
      title: 'Value is not distance',
      setup: {
        from: cart,
        starts: [
          [1, 1],
          [1, -1],
        ],
      },
      text: tex`Now push a cart: $\dot x=v$, $\dot v=u$, at a cost of $x^2+v^2+u^2$ per second. Compare the starts $(x,v)=(@x,@out)$ and $(@x,@back)$. They are equally far from rest at the origin, and cost the same right now.`,
      question: 'Which has the lower value?',
      choices: ['The cart that rolls away from home', 'The cart that rolls towards home', 'Neither'],
      right: [1, (s) => s.cost(1) < s.cost(0)],
      answer:
        'Rolling home costs @cheap, and rolling away @dear. The running cost sees the present; V sees the whole future, momentum included. That is why its contours are tilted ellipses.',
      tryIt: 'Drag a start along a contour of V. The path changes, and its cost does not.',
      tried: { starts: [[Math.sqrt(2 + 2 / Math.sqrt(3)), 0]] },
      facts: {
        x: given('1', 'starts/0/0'),
        out: given('1', 'starts/0/1'),
        back: given('-1', 'starts/1/1'),
        cheap: ['1.46', (s) => s.cost(1)],
        dear: ['5.46', (s) => s.cost(0)],
      },
      claims: {
        'its cost does not': (s, t) => near(t.cost(0) / s.cost(0), 1, 1e-5),
        'tilted ellipses': (s) => near(s.value([0.5, 2]), Math.sqrt(3) * 4.25 + 2, 1e-8),
      },
    },
    {
      title: 'Bellman’s principle',
      setup: { from: cart, view: { t: '1' } },
      text: tex`From rest at $x=@x$ the value is @value. Follow the best path until $t=@t$. Then stop the clock, forget your plan, and solve the problem afresh from where you stand.`,
      question: 'Add what you have paid to the value of the new start. What is the sum?',
      choices: ['Less than before: planning again helps', 'The same as before', 'More than before'],
      right: [1, (s) => s.path().every(({ x, paid }) => near(paid + s.value(x), s.value([1, 0]), 1e-4))],
      answer: tex`The same, @value, wherever you stop. If a better ending existed, you would have used it in the first plan. So $V(x)=\min_u\{\text{cost of a short step}+V(\text{where it ends})\}$, an equation that a computer can solve.`,
      tryIt: 'Move the time slider, and watch the cart cross the contours of V downwards.',
      facts: {
        x: given('1', 'starts/0/0'),
        t: given('1', 'view/t'),
        value: ['1.732', (s) => s.value([1, 0])],
      },
      claims: {
        downwards: (s) => [0, 1, 2, 3].every((t) => s.value(rowAt(s, t + 1).x) < s.value(rowAt(s, t).x)),
      },
    },
    {
      title: 'Under the microscope',
      setup: {
        from: cart,
        problem: BOUNDED,
        runs: [grid(41)],
        starts: [[1, -1]],
        view: { page: 'microscope', 'microscope.point': '1_-1' },
      },
      text: tex`A grid method solves that equation node by node. It tries each force $u$, follows it for a short step, and reads $V$ where the step ends. Look at the node $(@x,@v)$: the cart is to the right of home, and rolls towards it.`,
      question: 'Which force wins there?',
      choices: ['A push towards home', 'No force', 'A push away from home'],
      right: [2, (s) => s.update().best.control[0] > 0.2],
      answer:
        'The cart brakes, long before it is home. Nobody told it about overshooting: that knowledge sits in the neighbouring values, and the lowest point of the curve over u reads it off.',
      tryIt: tex`Click the node where the cart stands still at $x=@x$. There the push is towards home.`,
      facts: { x: ['1', (s) => s.update().node[0]], v: ['-1', (s) => s.update().node[1]] },
      claims: { 'There the push is towards home': (s) => s.control([1, 0]) < 0 },
    },
    {
      title: 'The price of a mistake',
      setup: { from: cart, problem: BOUNDED, view: { page: 'drive', 'drive.speed': '0.5' } },
      text: 'Now you drive. Your regret is what you have paid, plus the value of where you are, less the value of the start. Along the best path it stays at zero.',
      question: 'You push too hard for a moment. Can perfect driving afterwards bring the regret back down?',
      choices: ['Yes, all the way', 'Yes, in part', 'No'],
      right: [
        2,
        (s) =>
          [
            [1, 0],
            [-0.5, 1],
            [0.2, -1.5],
          ].every(([x, v]) =>
            [-2, 0, 0.5, 3].every((u) => {
              const h = 1e-4;
              const fall = (s.value([x + h * v, v + h * u]) - s.value([x - h * v, v - h * u])) / (2 * h);
              return near(x * x + v * v + u * u + fall, (u - s.control([x, v])) ** 2, 1e-6);
            }),
          ),
      ],
      answer: tex`No. Here the regret grows at the rate $(u-u^*)^2$, where $u^*$ is the best force, so it can never fall. $V$ has already assumed perfect driving from now on, and charges each mistake at the moment you make it.`,
      tryIt: 'Race the ghost, then find your worst moment on the plot of regret.',
    },
  ],
};
