import type { RunSpec } from '../../../scenario/document';
import { given, type Lesson, near, type RunReadings, type Setup, tex } from '../lesson';
import { grid, LQR } from '../problems';

const pod = (modes: number, nodes?: number): RunSpec => ({
  method: 'pod-hjb',
  options: { modes, ...(nodes && { nodes }) },
});
const IDLE: RunSpec = { method: 'uncontrolled' };
const lost = (run: RunReadings): number => 100 * run.metric('energyLost');

/** The thought experiment's nodes per axis, and the exponent of its updates per second. */
const [NODES, RATE] = [10, 9];
const sweepYears = (run: RunReadings): number => NODES ** (run.path()[0].x.length - RATE) / 3.156e7;

const rod: Setup = {
  from: 'heat',
  problem: { space: [{ name: 'x', min: 0, max: 1, nodes: 33 }], controls: [{ name: 'u', min: -6, max: 6 }] },
};

export const lesson: Lesson = {
  order: 7,
  title: 'The curse of dimensionality, and POD',
  summary: 'Why a grid cannot hold a heated rod, and how a few shapes can.',
  steps: [
    {
      title: 'What accuracy costs',
      setup: { from: 'known-value', runs: [grid(41), grid(81)], view: { page: 'check' } },
      text: 'For this problem in the plane V is known exactly, so we can measure a grid’s error. Go from @coarse to @fine nodes per axis, which is about @work times as many in all.',
      question: 'By what factor does the error at the start fall?',
      choices: ['About @gain', 'About @work', 'It does not fall'],
      right: [0, (s) => near((s.value([1.5, 1]) - 2.125) / (s.runs[1].value([1.5, 1]) - 2.125), 2, 0.5)],
      answer: tex`The error falls only as fast as the spacing. With $d$ states and $n$ nodes per axis the grid has $n^d$ nodes, so each gain in accuracy is paid for $d$ times over. Bellman called this the curse of dimensionality.`,
      tryIt: 'Switch between the grids, and compare the scales of the true error.',
      facts: {
        coarse: given('41', 'runs/0/options/nodes'),
        fine: given('81', 'runs/1/options/nodes'),
        work: ['4', (s) => (s.runs[1].option('nodes') / s.option('nodes')) ** 2, 0.05],
        gain: ['2', (s) => (s.value([1.5, 1]) - 2.125) / (s.runs[1].value([1.5, 1]) - 2.125), 0.25],
      },
    },
    {
      title: 'A rod is a point in a large space',
      setup: { ...rod, runs: [LQR, IDLE] },
      text: tex`This rod overheats unless it is controlled. Its state is the temperature at @d inner points. Lay a very crude grid over that space, with @n nodes per axis, and update $@n^{@rate}$ nodes a second.`,
      question: 'How long does a single sweep take?',
      choices: ['Minutes', 'Years', 'Longer than the age of the universe'],
      right: [2, (s) => sweepYears(s) > 1.38e10],
      answer: tex`There are $@n^{@d}$ nodes, which takes about $@years\times @n^{@power}$ years. The grid methods refuse the rod. LQR takes it easily, because a quadratic $V$ needs only a matrix, but it knows neither bounds nor nonlinear terms.`,
      tryIt: 'Open the list of methods, and read why the grids do not fit.',
      facts: {
        d: ['31', (s) => s.path()[0].x.length],
        n: ['10', () => NODES],
        rate: ['9', () => RATE],
        years: ['3', (s) => sweepYears(s) / 1e14, 0.1],
        power: ['14', (s) => Math.floor(Math.log10(sweepYears(s)))],
      },
      claims: {
        'overheats unless it is controlled': ({ runs: [, idle] }) => Math.max(...idle.path().at(-1)!.x) > 10,
        'The grid methods refuse the rod': (s) => !s.fits('value-iteration'),
      },
    },
    {
      title: 'The rod uses few of its freedoms',
      setup: { ...rod, runs: [pod(2, 41)], view: { 'solve.lead': 'Singular values' } },
      text: 'Take snapshots of the rod while it is steered. Proper orthogonal decomposition, POD, finds the shapes that describe them best: their singular vectors. Keep just @modes of these modes.',
      question: 'How much of the snapshots’ energy do they hold?',
      choices: ['A small part', 'A little more than the rest', 'Nearly all'],
      right: [2, (s) => lost(s) < 3],
      answer:
        'They miss only about @lost%. Diffusion wipes out fine detail, so the rod stays close to a plane in its large space. On that plane a grid is easy.',
      tryIt: 'Find the plots of the modes and of the singular values. Mind the logarithmic axis.',
      facts: { modes: given('2', 'runs/0/options/modes'), lost: ['0.04', lost, 0.2] },
    },
    {
      title: 'Solve small, steer large',
      setup: { ...rod, runs: [pod(2, 41), LQR] },
      text: 'Solve Bellman’s equation on that plane. To steer, project the true rod onto the modes and look up the control. The rod is linear and the bound is never reached, so LQR gives the true optimum to compare with.',
      question: 'How does the reduced controller do on the full rod?',
      choices: ['The neglected modes blow up', 'It pays far more than the optimum', 'It is all but optimal'],
      right: [2, (s) => near(s.cost() / s.runs[1].cost(), 1, 0.01)],
      answer:
        'It pays about @pod, and the optimum is @best. The modes that were left out decay by themselves, and feedback corrects what they disturb. Both costs are measured on the full rod.',
      tryIt: 'Under Options, keep a single mode. Even that holds this rod.',
      tried: { runs: [pod(1, 41)] },
      facts: { pod: ['1.09', (s) => s.cost(), 0.02], best: ['1.09', (s) => s.runs[1].cost()] },
      claims: {
        'Even that holds this rod': (_, t) => t.outcome() === 'settled',
        'the bound is never reached': (s) => s.runs[1].path().every(({ u }) => Math.abs(u) < 6),
      },
    },
    {
      title: 'Where the curse returns',
      setup: {
        ...rod,
        title: 'A hot spot in a stream',
        view: { 'solve.lead': 'Singular values' },
        problem: {
          space: [{ name: 'x', min: 0, max: 1, nodes: 65 }],
          controls: [{ name: 'u', min: -1, max: 1 }],
          parameters: { nu: { value: 0.004, min: 0.004, max: 0.2 }, c: { value: 0.5, min: 0, max: 0.5 } },
          dynamics: 'nu*y_xx - c*y_x + u*exp(-50*(x - 0.3)^2)',
        },
        starts: ['exp(-200*(x - 0.2)^2)'],
        duration: 3,
        runs: [pod(2, 41)],
      },
      text: 'Now a stream carries a narrow hot spot along the rod, with little diffusion. The motion could hardly be simpler: a single shape that slides.',
      question: 'How much of the energy do @modes modes miss now?',
      choices: ['None: there is a single shape', 'As little as before', 'Far more than before'],
      right: [2, (s) => lost(s) > 10],
      answer:
        'They miss about @lost%. POD adds fixed shapes and cannot slide them, and a spot in a new place is nearly orthogonal to the old one. Reduction lifts the curse only where the singular values fall quickly.',
      tryIt: tex`Slide the speed $c$ to zero, and watch the singular values drop.`,
      tried: { parameters: { c: 0 } },
      facts: { modes: given('2', 'runs/0/options/modes'), lost: ['40', lost, 0.2] },
      claims: { 'the singular values drop': (s, t) => lost(t) < lost(s) / 3 },
    },
  ],
};
