import type { OdeProblem } from '../../../scenario/document';
import { given, type Lesson, near, type Readings, type Setup, tex } from '../lesson';
import { bead, grid } from '../problems';

const discounted = (title: string, problem: Partial<OdeProblem>): Setup => ({
  from: bead,
  title,
  problem: { horizon: { kind: 'infinite', discount: 1 }, ...problem },
  runs: [grid(401)],
  duration: 8,
});
const sigma = { sigma: { value: 1, min: 0, max: 1.5 } };
const calm = { parameters: { sigma: 0 } };
const force = (s: Readings): number => -s.control([1]);
/** A reading is a cost, so a reward has the other sign. */
const chance = (s: Readings): number => -s.value([-1]);

export const lesson: Lesson = {
  order: 6.5,
  title: 'Control under noise and against an adversary',
  summary: 'Chance does not care what you do. An opponent does.',
  steps: [
    {
      title: 'Noise that you cannot touch',
      setup: discounted('A shaken bead', { noise: [['sigma']], parameters: sigma }),
      text: tex`A bead is shaken, $dx=u\,dt+\sigma\,dW$ with $\sigma=@sigma$, and $V$ is now the least mean cost. The HJB equation gains a term in $\sigma^2V''$. In calm air the best pull at the start is about @calm.`,
      question: 'How hard should you pull in the noise?',
      choices: ['Harder', 'Just as hard', 'More gently'],
      right: [1, (s, t) => near(force(s), force(t), 0.01)],
      answer: tex`The noise lifts the whole parabola $V=Px^2$ by $\sigma^2P/\lambda$, which is about @lift here. The feedback reads only its slope. This is certainty equivalence: with linear dynamics and a quadratic cost, act as if there were no noise.`,
      tryIt: tex`Slide $\sigma$. The value rises and falls, and the control stays.`,
      tried: calm,
      facts: {
        sigma: given('1', 'parameters/sigma'),
        calm: ['0.62', (_, t) => force(t), 0.02],
        lift: ['0.62', (s) => s.value([0]), 0.02],
      },
      claims: { 'lifts the whole parabola': (s, t) => near(s.value([1]) - t.value([1]), s.value([0]), 0.02) },
    },
    {
      title: 'A trembling hand',
      setup: {
        ...discounted('A bead and a trembling hand', { noise: [['sigma*u']], parameters: sigma }),
        runs: [{ method: 'accelerated-policy-iteration', options: { nodes: 2401, step: 0.015 } }],
      },
      text: tex`Now the noise is your own: the harder you pull, the more your hand trembles, $dx=u\,dt+\sigma u\,dW$. A steady hand pulls with about @calm.`,
      question: 'How hard should you pull now?',
      choices: ['Harder', 'Just as hard', 'More gently'],
      right: [2, (s, t) => force(s) < 0.8 * force(t)],
      answer: tex`The best pull is about @pull. The term $\sigma^2u^2V''$ now stands inside the minimum, as a further price on the control. Certainty equivalence is gone.`,
      tryIt: 'Look at the value at home. It is zero, because a hand at rest does not tremble.',
      tried: calm,
      facts: { calm: ['0.62', (_, t) => force(t), 0.03], pull: ['0.41', force, 0.04] },
      claims: { 'It is zero': (s) => near(s.value([0]), 0, 1e-6) },
    },
    {
      title: 'Noise as a friend',
      setup: { from: 'noisy-escape', starts: [[0]] },
      text: tex`Leave the interval as soon as you can, by either end. In calm air that takes about @calm from the middle. Now add noise with $\sigma=@sigma$.`,
      question: 'What happens to the mean time?',
      choices: ['It grows', 'It stays', 'It shrinks'],
      right: [2, (s, t) => s.value([0]) < 0.9 * t.value([0])],
      answer: tex`It falls to @time. On the ridge of $V$ every kick leads downhill, and you simply go on in its direction. Noise costs where $V$ is convex, and pays where it is concave.`,
      tryIt: tex`Slide $\sigma$ down, and watch the top sharpen into a kink.`,
      tried: { parameters: { sigma: 0.1 } },
      facts: {
        calm: ['1', (_, t) => t.value([0]), 0.01],
        sigma: given('0.7', 'parameters/sigma'),
        time: ['0.76', (s) => s.value([0])],
      },
      claims: {
        'sharpen into a kink': (s, t) => t.value([0]) - t.value([0.1]) > 3 * (s.value([0]) - s.value([0.1])),
      },
    },
    {
      title: 'A wind with a will',
      setup: discounted('A bead and an opponent', {
        disturbances: [{ name: 'w' }],
        dynamics: ['u + w'],
        runningCost: 'x^2 + u^2 - gamma^2*w^2',
        parameters: { gamma: { value: 1.2, min: 1, max: 10 } },
      }),
      text: tex`Replace chance by an opponent: $\dot x=u+w$. He wants your cost high, and pays $\gamma^2w^2$ for his pushes, with $\gamma=@gamma$. The minimum in the HJB equation becomes a min-max: this is the Isaacs equation.`,
      question: 'Compared with calm air, how hard should you pull?',
      choices: ['Harder', 'Just as hard', 'More gently'],
      right: [0, (s, t) => force(s) > 1.2 * force(t)],
      answer: tex`About @pull, against about @calm. Noise averages out, but he always pushes uphill on $V$, so the parabola grows steeper instead of rising. The path on screen is flown against his best reply.`,
      tryIt: tex`Raise $\gamma$. When pushing is dear, he hardly matters.`,
      tried: { parameters: { gamma: 10 } },
      facts: {
        gamma: given('1.2', 'parameters/gamma'),
        pull: ['0.8', force, 0.04],
        calm: ['0.62', (_, t) => force(t), 0.04],
      },
      claims: {
        'steeper instead of rising': (s, t) =>
          near(s.value([0]), 0, 0.01) && s.value([1]) > 1.2 * t.value([1]),
        'against his best reply': (s) => near(s.cost(), s.value([1]), 0.02),
      },
    },
    {
      title: 'A game that cannot be won',
      setup: { from: 'robust-regulator', parameters: { gamma: 1.2 }, runs: [grid(201)] },
      text: tex`This state runs away by itself, $\dot x=x+u+w$. With $\gamma=@dear$ the game is worth about @before from the start. Now his pushes are cheaper, $\gamma=@gamma$.`,
      question: tex`What does $V$ do as his price falls to yours?`,
      choices: ['It levels off', 'It grows without bound', 'It falls'],
      right: [1, (s, t) => s.value([1]) > 2 * t.value([1])],
      answer: tex`It is already about @after. At equal prices he can undo each of your pushes at no net cost, while the state runs away. The least $\gamma$ with a finite value is the best attenuation that any feedback achieves, the goal of $H_\infty$ control.`,
      tryIt: tex`Type a $\gamma$ below one. The solver says that the game has no value.`,
      tried: { parameters: { gamma: 2 } },
      facts: {
        dear: ['2', (_, t) => t.given('parameters/gamma')],
        gamma: given('1.2', 'parameters/gamma'),
        before: ['3.1', (_, t) => t.value([1]), 0.05],
        after: ['7', (s) => s.value([1]), 0.05],
      },
    },
    {
      title: 'When behind, gamble',
      setup: {
        from: bead,
        title: 'The chance to arrive in time',
        problem: {
          sense: 'maximize',
          controls: [{ name: 'u', min: -1, max: 1 }],
          states: [{ name: 'x', min: -5, max: 5 }],
          noise: [['sigma']],
          parameters: { sigma: { value: 1, min: 0.2, max: 1.5 } },
          runningCost: '0',
          horizon: { kind: 'finite', time: 1, terminalCost: 'x > 1' },
        },
        starts: [[-1]],
        runs: [{ method: 'stochastic-reachability' }],
      },
      text: tex`A value can be a probability: here, the best chance to be past a finishing line when time is up. At full speed you fall short. With $\sigma=@low$ your chance is about @before.`,
      question: tex`What is it with $\sigma=@sigma$?`,
      choices: ['Smaller', 'The same', 'Larger'],
      right: [2, (s, t) => chance(s) > 2 * chance(t)],
      answer: 'About @after. Whoever is behind can only gain from luck, and whoever is ahead can only lose.',
      tryIt: tex`Drag the start past the line, and slide $\sigma$ again.`,
      tried: { parameters: { sigma: 0.5 } },
      facts: {
        low: ['0.5', (_, t) => t.given('parameters/sigma')],
        sigma: given('1', 'parameters/sigma'),
        before: ['0.023', (_, t) => chance(t), 0.1],
        after: ['0.16', chance, 0.03],
      },
      claims: { 'whoever is ahead can only lose': (s, t) => -s.value([1]) < -t.value([1]) },
    },
  ],
};
