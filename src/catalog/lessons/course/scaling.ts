import type { RunSpec, Scenario } from '../../../scenario/document';
import { given, type Lesson, near, type Readings, type RunReadings, type Setup, tex } from '../lesson';
import { PONTRYAGIN } from '../problems';

const GRID: RunSpec = { method: 'policy-iteration', options: { nodes: 15 } };
const GALERKIN: RunSpec = { method: 'galerkin', options: { degree: 4, boxes: 1, region: false } };
const TRAIN: RunSpec = {
  method: 'tensor-train',
  options: { sampler: 'sdre', basisSize: 5, truncation: 1e-3, tolerance: 0.02, workers: 1 },
};
const NETWORK: RunSpec = {
  method: 'neural-policy-iteration',
  options: { layers: 2, width: 12, points: 1000, maxIterations: 40, growth: 0 },
};
const START = 0.6;
const HORIZON = 2;

/** From equal temperatures all cells move as one, so the optimum at the start is the same for every N. */
const ring: Scenario = {
  version: 1,
  title: 'A ring of N cells',
  problem: {
    kind: 'ode',
    states: [{ name: 'x', count: 'N', min: -1, max: 1 }],
    controls: [{ name: 'u' }],
    parameters: { N: { value: 2, min: 1, max: 16 } },
    dynamics: ['-x[i] - x[i]^3/4 + x[mod(i, N) + 1]/2 + u'],
    runningCost: 'sum(j, x[j]^2)/N + u^2',
    horizon: { kind: 'infinite' },
  },
  runs: [GRID],
  starts: [[START]],
};

const timed = (runs: RunSpec[], N: number, values: string, view = {}): Setup => ({
  from: ring,
  runs,
  parameters: { N },
  view: { page: 'check', 'timing.parameter': 'N', 'timing.values': values, 'timing.limit': '4', ...view },
});

const cells = (run: RunReadings): number => run.path()[0].x.length;
const growth = (metric: string) => (s: Readings, t: Readings) => t.metric(metric) / s.metric(metric);
const percentOff = (found: number, right: number): number => 100 * Math.abs(found / right - 1);
const valueOff = (run: RunReadings, optimum: RunReadings): number =>
  percentOff(run.value(Array(cells(run)).fill(START)), optimum.cost());

export const lesson: Lesson = {
  order: 15,
  title: 'Cost against dimension',
  summary:
    'A grid, a polynomial, a tensor train and a network, timed on your machine as the states multiply.',
  steps: [
    {
      title: 'A grid multiplies',
      setup: timed([GRID], 2, '1 2 3 4 5'),
      text: tex`$N$ warm cells stand in a ring. Each heats its neighbour, and one control cools them all. We solve for growing $N$ on a grid with @nodes nodes per axis, and your machine takes the time.`,
      question: 'What does one more cell do to the work?',
      choices: [
        'It adds a fixed amount',
        'It adds a little more each time',
        'It multiplies it by about @factor',
      ],
      right: [2, (s, t) => near(growth('evaluations')(s, t), 12, 2)],
      answer: tex`From $N=@from$ to $N=@to$ the solver evaluates about @factor times as many candidate steps, and each has more corners to interpolate. On the logarithmic axis of the times, a fixed factor per cell is a straight line. The grid methods stop at @most states.`,
      tryIt: tex`Extend the line by eye. At which $N$ would your machine need a year?`,
      tried: { parameters: { N: 3 } },
      facts: {
        nodes: given('15', 'runs/0/options/nodes'),
        from: ['2', cells],
        to: ['3', (_, t) => cells(t)],
        factor: ['12', growth('evaluations'), 0.15],
        most: ['4', (s) => [1, 2, 3, 4, 5, 6].findLast((N) => s.fits('policy-iteration', { N }))!],
      },
    },
    {
      title: 'A polynomial grows like a power',
      setup: timed([GALERKIN], 4, '2 4 6 8 10 12'),
      text: tex`Galerkin’s method writes $V$ as one polynomial of degree @degree. With @from cells it has @few terms.`,
      question: 'How many has it with @to cells?',
      choices: ['About as many', '@many', 'Millions'],
      right: [1, (s, t) => near(growth('terms')(s, t), 8, 1)],
      answer: tex`It has @many. The count grows like $N^{@degree}$, so each new cell multiplies it by less than the last did. But each iteration solves a dense system, at the cube of that count, and $V$ must be smooth.`,
      tryIt: 'Under Options raise the degree, and see how much sooner the curve ends.',
      tried: { parameters: { N: 8 } },
      facts: {
        degree: given('4', 'runs/0/options/degree'),
        from: ['4', cells],
        to: ['8', (_, t) => cells(t)],
        few: ['45', (s) => s.metric('terms')],
        many: ['366', (_, t) => t.metric('terms')],
      },
    },
    {
      title: 'A train grows with its ranks',
      setup: timed([TRAIN], 4, '2 4 6 8 10 12'),
      text: tex`A tensor train writes $V$ as a product of small matrices, one for each cell, with @size polynomials per state. Their size is the rank. Here it is fitted to samples of the state-dependent Riccati estimate. With @from cells the rank is about @low.`,
      question: 'What rank do @to cells need?',
      choices: ['Only a little more', 'The square of that', 'As many as a grid has nodes'],
      right: [0, (s, t) => growth('rank')(s, t) < 2],
      answer: tex`About @high. The train stores about @stored numbers in place of $@size^{@to}$, because a cell is tied mostly to its neighbours. The time grows faster than the storage: there are more samples, and each is a Riccati equation in $N$ states.`,
      tryIt: tex`Slide $N$ to @to, and find the ranks under Solve.`,
      tried: { parameters: { N: 8 } },
      facts: {
        size: given('5', 'runs/0/options/basisSize'),
        from: ['4', cells],
        to: ['8', (_, t) => cells(t)],
        low: ['5', (s) => s.metric('rank'), 0.2],
        high: ['7', (_, t) => t.metric('rank'), 0.2],
        stored: ['1200', (_, t) => t.metric('coefficients'), 0.25],
      },
      claims: { 'there are more samples': (s, t) => growth('samples')(s, t) > growth('coefficients')(s, t) },
    },
    {
      title: 'A network pays in accuracy',
      setup: {
        ...timed([NETWORK], 2, '2 4 6 8 12 16'),
        problem: { horizon: { kind: 'finite', time: HORIZON } },
      },
      text: tex`A small network is fitted to the equation at @points random points. It needs a finite horizon, so we stop the clock at $T=@horizon$. Keep the points and the training steps fixed, and go from @from cells to @to.`,
      question: 'What grows most?',
      choices: ['The number of weights', 'The error', 'Nothing: the curse is gone'],
      right: [1, (s, t) => growth('estimatedError')(s, t) > 2 * growth('weights')(s, t)],
      answer: tex`The weights only go from @few to @many, so the times are nearly flat. But the same points must cover a larger space, and the estimated error grows severalfold. Where it passes @accepted%, the solve counts as not converged and gets no time.`,
      tryIt: tex`Slide $N$ to @to, and read the estimated error under Solve.`,
      tried: { parameters: { N: 8 } },
      facts: {
        points: given('1000', 'runs/0/options/points'),
        horizon: given('2', 'problem/horizon/time'),
        from: ['2', cells],
        to: ['8', (_, t) => cells(t)],
        few: ['217', (s) => s.metric('weights')],
        many: ['289', (_, t) => t.metric('weights')],
        accepted: ['5', (s) => 100 * s.option('acceptedError')],
      },
      claims: { 'grows severalfold': (s, t) => growth('estimatedError')(s, t) > 3 },
    },
    {
      title: 'The race',
      setup: timed([GRID, GALERKIN, TRAIN], 2, '1 2 3 4 6 8 10 12', {
        'timing.also': [
          NETWORK.method,
          ...Object.entries(NETWORK.options!).map((pair) => pair.join('=')),
        ].join(' '),
        'timing.horizon': String(HORIZON),
      }),
      text: tex`Now time them all together. The network does not take the endless problem, so it is timed on the horizon $T=@horizon$ again. A race is fair only at equal accuracy: with @from cells, compare each $V$ at the start with the cost of the optimal path.`,
      question: tex`The network aside, whose $V$ is furthest off?`,
      choices: ['The grid’s', 'The polynomial’s', 'The train’s'],
      right: [
        0,
        ({ runs: [grid, ...others] }, t) => others.every((run) => valueOff(run, t) < valueOff(grid, t)),
      ],
      answer: tex`The grid’s, by about @grid%, against about @galerkin% for the polynomial and about @train% for the train. So the plot even flatters the grid. Yet these feedbacks all pay nearly the optimum. This ring is smooth and stable: where $V$ has kinks, the grid is the one to trust.`,
      tryIt:
        'Add Pontryagin’s method, which finds that path. Its curve is for a single start, not for a feedback.',
      tried: { runs: [PONTRYAGIN] },
      facts: {
        horizon: given('2', 'view/timing.horizon'),
        from: ['2', cells],
        grid: ['12', (s, t) => valueOff(s, t), 0.15],
        galerkin: ['0.5', (s, t) => valueOff(s.runs[1], t), 0.2],
        train: ['4', (s, t) => valueOff(s.runs[2], t), 0.15],
      },
      claims: {
        'does not take the endless problem': (s) => !s.fits(NETWORK.method),
        'all pay nearly the optimum': (s, t) => s.runs.every((run) => percentOff(run.cost(), t.cost()) < 0.5),
      },
    },
  ],
};
