import { given, type Lesson, near, type Readings, type Setup, tex } from '../lesson';

const BRISK = { region: false, search: false, duel: 'none' };

const scalar = (title: string, dynamics: string, gamma: number, options: object): Setup => ({
  from: {
    version: 1,
    title,
    problem: {
      kind: 'ode',
      states: [{ name: 'x', min: -1.5, max: 1.5 }],
      controls: [{ name: 'u' }],
      disturbances: [{ name: 'w' }],
      parameters: { gamma: { value: gamma, min: 0.5, max: 10 } },
      dynamics: [dynamics],
      runningCost: 'x^2 + u^2 - gamma^2*w^2',
      horizon: { kind: 'infinite' },
    },
    runs: [{ method: 'galerkin-isaacs', options: { ...BRISK, box: 1.5, degree: 2, ...options } }],
    starts: [[1]],
    duration: 12,
  },
});
const unstable = (options: object): Setup =>
  scalar('An unstable state and an opponent', 'x + u + w', 1.2, options);
const flame = (options: object): Pick<Setup, 'runs'> => ({
  runs: [{ method: 'galerkin-isaacs', options: { degree: 4, box: 2, ...options } }],
});
const gain = (s: Readings): number => -s.control([1]);
const metric =
  (name: string) =>
  (s: Readings): number =>
    s.metric(name);

export const lesson: Lesson = {
  order: 13,
  title: 'H∞ and the price of robustness',
  summary: 'Design against the worst disturbance, and see what that insurance costs and when it pays.',
  steps: [
    {
      title: 'A cheaper opponent, a stiffer feedback',
      setup: unstable({}),
      text: tex`An opponent pushes an unstable state, $\dot x=x+u+w$, and pays $\gamma^2w^2$ for it. If the game has a value $V$, no disturbance can raise your cost above $V+\gamma^2\int w^2\,dt$. A smaller $\gamma$ is a stronger promise. With $\gamma=@dear$ the gain is @soft.`,
      question: tex`What is the gain with $\gamma=@gamma$?`,
      choices: ['Smaller', 'About the same', 'Several times larger'],
      right: [2, (s, t) => gain(s) > 2.5 * gain(t)],
      answer: 'It is @stiff. He pushes uphill on $V$, and you must outpush him as well as the instability.',
      tryIt: tex`Slide $\gamma$ up. The feedback softens to LQR’s.`,
      tried: { parameters: { gamma: 10 } },
      facts: {
        dear: ['10', (_, t) => t.given('parameters/gamma')],
        gamma: given('1.2', 'parameters/gamma'),
        soft: ['2.4', (_, t) => gain(t)],
        stiff: ['7.0', gain],
      },
      claims: { 'softens to LQR’s': (_, t) => near(gain(t), 1 + Math.SQRT2, 0.03) },
    },
    {
      title: 'The premium',
      setup: unstable({ duel: 'worst', kappa: 0 }),
      text: 'Keep that stiff feedback, but let the opponent stay at home. The plain feedback, designed as if there were no disturbance, then pays @plain.',
      question: 'What does the robust one pay in calm air?',
      choices: ['Less', 'The same', 'More'],
      right: [2, (s) => s.metric('robustCost') > 1.2 * s.metric('plainCost')],
      answer:
        'It pays @robust: see the table “What each pays”. The plain feedback is optimal in calm air, so any other costs more. The difference is the premium of an insurance.',
      tryIt:
        'Under Options, raise the strength κ of the test disturbance. Before it is at full strength, the plain feedback loses the state.',
      tried: {
        runs: [
          {
            method: 'galerkin-isaacs',
            options: { ...BRISK, box: 1.5, degree: 2, duel: 'worst', kappa: 0.4 },
          },
        ],
      },
      facts: { plain: ['2.41', metric('plainCost')], robust: ['4.17', metric('robustCost')] },
      claims: {
        'the plain feedback loses the state': (_, t) =>
          t.metric('plainFinalMax') > 10 && t.metric('robustFinalMax') < 0.01,
      },
    },
    {
      title: 'The best that can be promised',
      setup: scalar('A stable state and an opponent', '-x + u + w', 1.2, { search: true }),
      text: tex`This state decays by itself, $\dot x=-x+u+w$. Without any control, the promise holds down to $\gamma$ equal to one. The solver now bisects for the least $\gamma$ at which a stabilising feedback exists.`,
      question: tex`How far down can feedback push $\gamma$?`,
      choices: ['Not at all', 'Some way', 'To zero, with enough gain'],
      right: [1, (s) => s.metric('leastGamma') > 0.5 && s.metric('leastGamma') < 0.9],
      answer: tex`To $\gamma^*=@least$. The control is part of the cost, so beyond some gain the disturbance harms you through your own effort. The plot “The price of robustness” shows $V$ climbing as $\gamma$ falls.`,
      tryIt: tex`Slide $\gamma$ below $\gamma^*$. The solver says that the game has no value.`,
      facts: { least: ['0.71', metric('leastGamma')] },
      claims: {
        climbing: (s) => s.figure('The price of robustness').every((V, k, all) => k === 0 || V < all[k - 1]),
      },
    },
    {
      title: 'When the insurance pays',
      setup: { from: 'isaacs-zeldovich', ...flame({ kappa: 0.9 }) },
      text: 'A flame is to be put out, and the disturbance feeds it just where the control acts. $V$ is a polynomial with @terms terms. In calm air the state costs @calm under the plain feedback. Now both feedbacks meet @kappa times the worst disturbance.',
      question: 'What does the state cost under the plain feedback?',
      choices: ['About as much as before', 'A little more', 'Many times more'],
      right: [2, (s, t) => s.metric('plainStateCost') > 5 * t.metric('plainStateCost')],
      answer:
        'It costs @plain, against @robust under the robust feedback. This disturbance follows the state, and so undoes most of the plain control.',
      tryIt: 'Under Options, slide κ, and watch the plot “Robust against plain”.',
      tried: flame({ kappa: 0 }),
      facts: {
        terms: ['203', metric('terms')],
        kappa: ['0.9', (s) => s.option('kappa')],
        calm: ['0.59', (_, t) => t.metric('plainStateCost')],
        plain: ['5.6', metric('plainStateCost')],
        robust: ['0.68', metric('robustStateCost')],
      },
    },
    {
      title: 'An error in the model',
      setup: { from: 'isaacs-uncertain-reaction' },
      text: tex`Here the disturbance is an unknown rate of reaction: it enters as $y\,w$. The true plant has the constant rate $w=@rate$. Near rest $y\,w$ is of second order, so a linearised design does not see it at all.`,
      question: 'Which feedback brings the true plant to rest?',
      choices: ['Both', 'Only the robust one', 'Neither'],
      right: [1, (s) => s.metric('robustFinalMax') < 0.02 && s.metric('plainFinalMax') > 0.15],
      answer:
        'Under the plain feedback the field sticks at a height of @plain. Under the robust one it is down to @robust by the end. An opponent can stand for whatever you do not know about the plant.',
      tryIt: tex`Raise $\gamma$. The robust feedback turns into the plain one, and sticks too.`,
      tried: { parameters: { gamma: 5 } },
      facts: {
        rate: ['1', (s) => s.option('amplitude')],
        plain: ['0.37', metric('plainFinalMax')],
        robust: ['0.01', metric('robustFinalMax')],
      },
      claims: {
        'does not see it at all': (s) => s.metric('linearGamma') === 0,
        'sticks too': (_, t) => t.metric('robustFinalMax') > 0.15,
      },
    },
  ],
};
