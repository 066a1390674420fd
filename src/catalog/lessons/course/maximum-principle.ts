import { given, type Lesson, near, rowAt, tex } from '../lesson';
import { bead, cart, hurriedCart, LQR, PONTRYAGIN } from '../problems';

const MASS = { from: 'unit-mass' };

export const lesson: Lesson = {
  order: 5,
  title: 'The maximum principle',
  summary: 'Follow the gradient of V along a single path: costate, Hamiltonian and switching function.',
  steps: [
    {
      title: 'The costate is the gradient of V',
      setup: { from: cart, runs: [PONTRYAGIN, LQR] },
      text: tex`Pontryagin never computes $V$. He carries a vector $p$ along a single path, with $\dot p=-\nabla_xH$ and $H=\ell+p\cdot f$, and picks the $u$ that minimises $H$. (With his sign it is a maximum.) This cart starts at rest, to the right of home.`,
      question: tex`The entry $p_v$ belongs to the speed. What is its sign at the start?`,
      choices: ['Negative', 'Zero, as the cart is at rest', 'Positive'],
      right: [2, (s) => s.metric('costate.v') > 0.1],
      answer: tex`A nudge to the right would make the future dearer, and $p$ measures just that: $p=\nabla V$. The path has $p=(@px,\ @pv)$ at the start. LQR, which knows $V$ everywhere, has the slopes $(@vx,\ @vv)$ there.`,
      tryIt: 'Find the plot of the costate. It dies away as the cart reaches the flat bottom of V.',
      facts: {
        px: ['3.46', (s) => s.metric('costate.x')],
        pv: ['2.00', (s) => s.metric('costate.v')],
        vx: ['3.46', ({ runs: [, { value }] }) => (value([1.01, 0]) - value([0.99, 0])) / 0.02],
        vv: ['2.00', ({ runs: [, { value }] }) => (value([1, 0.01]) - value([1, -0.01])) / 0.02],
      },
      claims: { 'dies away': (s) => Math.abs(s.figure('Costate').at(-1)!) < 0.05 },
    },
    {
      title: 'A shadow price',
      setup: {
        ...MASS,
        starts: [
          [0, 0],
          [0.01, 0],
        ],
      },
      text: tex`Move a mass from rest to rest in a fixed time, with the least $\int u^2\,dt$. It costs @cost, and the costate of the position is $p_x=@p$. Someone offers you a head start of @head.`,
      question: 'How much is it worth?',
      choices: ['About @head', 'About @share', 'About @worth'],
      right: [2, (s) => near(s.cost(0) - s.cost(1), -0.01 * s.metric('costate.x'), 0.005)],
      answer:
        'Multiply the head start by the costate, and you know without solving again. Solving again gives @after. Economists call the costate a shadow price.',
      tryIt: 'Give the mass a little speed at the start. Predict the saving from the other costate first.',
      facts: {
        cost: ['12.00', (s) => s.cost()],
        p: ['-24', (s) => s.metric('costate.x')],
        head: given('0.01', 'starts/1/0'),
        share: ['0.12', (s) => 0.01 * s.cost()],
        worth: ['0.24', (s) => s.cost(0) - s.cost(1)],
        after: ['11.76', (s) => s.cost(1)],
      },
    },
    {
      title: 'The Hamiltonian stands still',
      setup: { ...MASS, view: { 'solve.lead': 'Hamiltonian' } },
      text: tex`Along this path the force falls from @push to @brake, and the speed rises and falls. Each term of $H=u^2+p_xv+p_vu$ changes all the time.`,
      question: 'What does their sum do?',
      choices: ['It falls to zero', 'It dips in the middle', 'It stays constant'],
      right: [2, (s) => s.metric('hamiltonianSpread') < 0.01 * Math.abs(s.metric('hamiltonian'))],
      answer: tex`It stays at about @h. The problem does not depend on the clock, so $H$ is conserved, like energy in mechanics. It is a price too: the rate at which the cost changes with the time $T$ that you are allowed.`,
      tryIt: tex`Raise $T$ to @later. The cost falls by @saving, close to what $H$ foretells.`,
      tried: { parameters: { T: 1.01 } },
      facts: {
        push: ['6', (s) => s.path()[0].u],
        brake: ['-6', (s) => s.path().at(-1)!.u],
        h: ['-36', (s) => s.metric('hamiltonian'), 0.005],
        later: ['1.01', (_, t) => t.given('parameters/T')],
        saving: ['0.35', (s, t) => s.cost() - t.cost()],
      },
      claims: {
        'close to what $H$ foretells': (s, t) =>
          near(t.cost() - s.cost(), 0.01 * s.metric('hamiltonian'), 0.01),
      },
    },
    {
      title: 'When the end is free',
      setup: { from: hurriedCart },
      text: tex`Now park in the least time: $\ell=@rate$, and you choose when to finish.`,
      question: 'At what level does the Hamiltonian stay?',
      choices: ['Below zero', 'At zero', 'At the running cost'],
      right: [1, (s) => near(s.metric('hamiltonian'), 0, 0.01)],
      answer: tex`If more time had a price, you would take more or less of it. So $H=0$. Write $\nabla V$ for $p$, and this is Bellman’s equation $\min_u\{\ell+\nabla V\cdot f\}=0$, seen along a single path.`,
      tryIt: 'Drag the start elsewhere. The Hamiltonian stays at zero.',
      tried: { starts: [[-1, -1]] },
      facts: { rate: given('1', 'problem/runningCost') },
      claims: { 'The Hamiltonian stays at zero': (_, t) => near(t.metric('hamiltonian'), 0, 0.01) },
    },
    {
      title: 'The switching function',
      setup: { from: 'soft-landing', view: { 'solve.lead': 'Switching function' } },
      text: tex`Land on the Moon with the least fuel, $\int u\,dt$. Here $H$ is linear in the thrust $u$. Its slope $\sigma=\partial H/\partial u$, the switching function, is the price of fuel less the good that it does.`,
      question: 'How should you use the engine?',
      choices: ['Gently, all the way down', 'Full thrust first, then fall', 'Fall first, then full thrust'],
      right: [2, (s) => s.metric('switches.u') === 1 && rowAt(s, 0.5).u < 0.01 && rowAt(s, 3).u > 2.99],
      answer: tex`While $\sigma>0$ the engine is off. At $t=@switch$ the sign changes, and it burns at full thrust until touchdown, using @fuel. Every second of hovering is fuel spent against gravity alone.`,
      tryIt: 'Start higher, and compare the plot of the switching function with that of the thrust.',
      facts: { switch: ['1.4', (s) => s.metric('switchTime.u.1')], fuel: ['8.25', (s) => s.cost()] },
      claims: { [tex`While $\sigma>0$ the engine is off`]: (s) => s.metric('switchingMismatch.u') < 0.01 },
    },
    {
      title: 'When the principle is silent',
      setup: {
        view: { 'solve.lead': 'Switching function' },
        from: bead,
        problem: {
          controls: [{ name: 'u', min: -1, max: 1 }],
          runningCost: 'x^2',
          horizon: { kind: 'finite', time: 2 },
        },
        runs: [PONTRYAGIN],
        duration: 2,
      },
      text: tex`A bead with $\dot x=u$ and a bounded speed pays only $x^2$, until $t=@end$. Again $H$ is linear in $u$, with $\sigma=p$. The bead runs home at full speed, and arrives at $t=@home$.`,
      question: 'What does the switching function do after that?',
      choices: ['It changes sign', 'It stays at zero', 'It stays positive'],
      right: [
        1,
        (s) =>
          Math.abs(s.figure('Switching function').at(-10)!) < 0.01 &&
          near(s.metric('singularShare.u'), 0.5, 0.05),
      ],
      answer: tex`It stays at zero, so every $u$ minimises $H$: a singular arc. The control is found by keeping $\sigma$ there, which gives $u=0$, inside the bounds. The cost is @cost.`,
      tryIt: 'Start so far away that the bead cannot get home in time. The singular arc vanishes.',
      tried: { starts: [[2.5]] },
      facts: {
        end: given('2', 'problem/horizon/time'),
        home: ['1.0', (s) => s.path().find(({ x }) => x[0] < 0.02)!.t],
        cost: ['0.333', (s) => s.cost()],
      },
      claims: {
        '$u=0$': (s) => near(rowAt(s, 1.5).u, 0, 0.02),
        'The singular arc vanishes': (_, t) => t.metric('singularShare.u') < 0.02,
      },
    },
  ],
};
