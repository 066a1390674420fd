import type { RunSpec } from '../../../scenario/document';
import { given, type Lesson, near, rowAt, type RunReadings, type Setup, tex } from '../lesson';

/** Control is too dear to use on the bump, so the grid can be tiny. */
const windows = (tolerance: number, modes: number = 3): RunSpec => ({
  method: 'adaptive-pod-hjb',
  options: { modes, tolerance, nodes: 3, guess: [0], step: 0.25 },
});
const bump = (lead: string, run: RunSpec): Setup => ({
  from: 'drifting-bump',
  title: 'A bump in a stream',
  problem: { runningCost: 'integral(y^2) + gamma*u^2', reference: undefined },
  parameters: { gamma: 100 },
  runs: [run],
  view: { 'solve.lead': lead },
});
const pump = (windowEnd: string): RunSpec => ({
  method: 'adaptive-pod-hjb',
  options: { nodes: 5, controls: 7, windowEnd },
});

const lost = (run: RunReadings): number => 100 * run.metric('globalEnergyLost');
const error = (run: RunReadings): number => run.metric('globalError');
const overlap = (run: RunReadings, t: number): number => {
  const [a, b] = [rowAt(run, 0).x, rowAt(run, t).x];
  return a.reduce((sum, value, i) => sum + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b);
};

export const lesson: Lesson = {
  order: 11,
  title: 'Why transport defeats a fixed basis',
  summary: 'A few fixed shapes can fade, but they cannot travel. Shapes that change with time can.',
  steps: [
    {
      title: 'A bump that stays',
      setup: { ...bump('One basis', windows(1)), parameters: { c: 0, gamma: 100 } },
      text: 'A bump of dye spreads in still water. Take snapshots, keep their @modes leading POD modes, and run the equation again on those modes alone.',
      question: 'How much of the snapshots’ energy do the modes miss?',
      choices: ['Next to nothing', 'A tenth or so', 'Most of it'],
      right: [0, (s) => lost(s) < 0.1],
      answer:
        'They miss about @lost%, and the rerun errs by about @error in the norm over space and time. Every snapshot is a hump in the same place, so a hump and a few corrections to its width are enough.',
      tryIt: 'Compare the pictures “Snapshots” and “One basis”, then look at the modes.',
      facts: {
        modes: given('3', 'runs/0/options/modes'),
        lost: ['0.017', lost, 0.1],
        error: ['0.02', error, 0.1],
      },
    },
    {
      title: 'A bump that travels',
      setup: bump('One basis', windows(1)),
      text: tex`Now the water flows at the speed $c=@c$. The bump spreads much as before, and is carried along. The modes are taken afresh from the new snapshots.`,
      question: 'What does the rerun on @modes modes look like?',
      choices: ['As good as before', 'Right, but a little late', 'Smeared, with dye where there is none'],
      right: [2, (s, t) => error(s) > 10 * error(t)],
      answer:
        'The modes miss about @lost% of the energy, and the error is about @error. Take the start and the snapshot at t = @t as vectors: the cosine of their angle is only about @cosine. Each new place is a new direction, and a sum of fixed shapes can only fade out here and fade in there.',
      tryIt: tex`Slide $c$ down to zero, and watch the singular values steepen.`,
      tried: { parameters: { c: 0 } },
      facts: {
        c: given('1', 'problem/parameters/c/value'),
        modes: given('3', 'runs/0/options/modes'),
        lost: ['7', lost, 0.1],
        error: ['0.36', error, 0.05],
        t: ['2', (s) => rowAt(s, 2).t],
        cosine: ['0.01', (s) => overlap(s, 2), 0.25],
      },
      claims: { 'the singular values steepen': (s, t) => lost(t) < lost(s) / 10 },
    },
    {
      title: 'More modes help slowly',
      setup: bump('Singular values', windows(1, 4)),
      text: 'Each mode is an axis of the grid on which Bellman’s equation is solved, so @modes is about the most we can afford. Take that many.',
      question: 'Is the travelling bump now described as well as the resting one was with fewer?',
      choices: ['Yes, better', 'Roughly as well', 'No, far worse'],
      right: [2, (s, t) => error(s) > 5 * error(t)],
      answer:
        'The error is still about @error. The singular values of a travelling shape stay high until the modes can tile its whole route, and only diffusion brings them down. The longer the route and the narrower the bump, the more modes that takes.',
      tryIt: tex`Raise the diffusion $\epsilon$, or narrow the start, and watch the singular values.`,
      tried: { parameters: { c: 0 }, runs: [windows(1)] },
      facts: { modes: given('4', 'runs/0/options/modes'), error: ['0.19', error, 0.1] },
    },
    {
      title: 'Cut the journey',
      setup: bump('A basis per window', windows(1e-3)),
      text: 'Go back to @modes modes, but let them change. Cut the time in the middle, and cut each part again until its own modes miss less than @tolerance of its energy.',
      question: 'Where are the windows shortest?',
      choices: ['At the start', 'At the end', 'They are all alike'],
      right: [0, (s) => s.metric('firstCut') < (s.path().at(-1)!.t - s.metric('lastCut')) / 2],
      answer:
        'At the start, where the bump is narrow and soon leaves its own footprint. With @windows windows the error falls from about @before to about @after. The journey needs many shapes, but no short stretch of it does.',
      tryIt: 'Play the timeline and watch the modes move. Then drag the energy tolerance, under Options.',
      facts: {
        modes: given('3', 'runs/0/options/modes'),
        tolerance: given('0.001', 'runs/0/options/tolerance'),
        windows: ['4', (s) => s.metric('windows')],
        before: ['0.36', error, 0.05],
        after: ['0.03', (s) => s.metric('windowedError'), 0.1],
      },
    },
    {
      title: 'Windows must look ahead',
      setup: {
        from: 'spill-in-a-stream',
        runs: [pump('next-value'), pump('free')],
      },
      text: 'Now a pump downstream should remove the dye, and each window gets its own Bellman equation. In the first run a window ends on the value function of the next. In the second it is solved alone, and ends at no cost. Both have the same modes.',
      question: 'Which run pays less?',
      choices: ['The first', 'The second', 'They pay the same'],
      right: [0, (s) => s.cost() < 0.98 * s.runs[1].cost()],
      answer:
        'The first pays about @ahead, the second about @alone. Pumping costs now and pays later, so a window that ends at no cost lets go before each cut. Good modes describe the state; a good feedback also needs the future.',
      tryIt: 'Compare the controls over time, and find the cuts in the second.',
      facts: { ahead: ['0.74', (s) => s.cost(), 0.01], alone: ['0.77', (s) => s.runs[1].cost(), 0.01] },
      claims: {
        'Both have the same modes': (s) =>
          near(s.metric('windowedError'), s.runs[1].metric('windowedError'), 1e-12),
      },
    },
  ],
};
