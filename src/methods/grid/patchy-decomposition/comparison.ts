/** Patches against quadrants: where each settles first, and how the lead shrinks as the noise is scaled up. */
import type { Model } from '../../../model/model';
import type { Figure, Series } from '../../figure';
import type { Progress, Solver } from '../../method';
import { nodeFigure } from './figures';
import type { PatchyOptions } from './method';
import { coarseGuess, cut, type Guess, LARGE, relax, type Relaxed, startFrom } from './relax';
import { LocalScheme } from './scheme';
import { shareOut } from './shares';
import { Team } from './team';

const NODES = 30;
const MAP_NODES = 101;
const MOST_SWEEPS = 2000;
/** Multiples of the threshold, or where there is none, of the problem's own ε. */
const LEVELS = [0.001, 0.01, 0.1, 0.3, 1, 3, 10];

/** Equal in all directions, with ε = 1. */
const PLAIN_NOISE: NonNullable<Model['noise']> = {
  count: 2,
  matrix: (_x, _u, _t, out) => out.set([Math.SQRT2, 0, 0, Math.SQRT2]),
};

function scaled(model: Model, factor: number): Model {
  const noise = model.noise!;
  const matrix: typeof noise.matrix = (x, u, t, out) => {
    noise.matrix(x, u, t, out);
    for (let i = 0; i < out.length; i++) out[i] *= factor;
  };
  return { ...model, noise: { ...noise, matrix } };
}

/** From the paper's first guess for this decomposition. */
function* sweepAlone(
  scheme: LocalScheme,
  options: PatchyOptions,
  coarse: Guess,
  progress: Progress,
): Solver<Relaxed> {
  const values = startFrom(scheme, options.decomposition === 'patchy' ? coarse : () => LARGE);
  const { parts } = yield* cut(options, scheme, values, progress);
  const team = new Team(scheme, values, shareOut(scheme.grid, parts, 1), options.tolerance);
  return yield* relax(team, options, () => progress);
}

export function* settlingOfQuadrants(
  own: LocalScheme,
  given: PatchyOptions,
  progress: Progress,
): Solver<Figure> {
  const nodes = Math.min(given.nodes, MAP_NODES);
  const options: PatchyOptions = { ...given, nodes, decomposition: 'quadrants', maxIterations: MOST_SWEEPS };
  const scheme = new LocalScheme(own.model, options);
  const { settledAt, sweeps, converged } = yield* sweepAlone(scheme, options, () => LARGE, progress);
  return nodeFigure(scheme.grid, settledAt, {
    title: 'When quadrants settle',
    caption: `The same for fixed quadrants on ${nodes} × ${nodes} nodes, which ${converged ? 'need' : 'have not converged after'} ${sweeps} sweeps.`,
    label: 'sweep',
  });
}

export function* sweepsAgainstNoise(
  own: LocalScheme,
  given: PatchyOptions,
  progress: Progress,
): Solver<Figure> {
  const nodes = Math.min(given.nodes, NODES);
  // A coarse grid as fine as this one would hand the patches their answer.
  const options = { ...given, nodes, coarseNodes: Math.ceil(nodes / 2), maxIterations: MOST_SWEEPS };
  const coarse = yield* coarseGuess(own.model, options, progress, []);
  const isNoisy = own.diffusion.epsilon > 0;
  const model = isNoisy ? own.model : { ...own.model, noise: PLAIN_NOISE };
  const { epsilon, threshold } = new LocalScheme(model, options).diffusion;
  const levels = LEVELS.map((level) => level * (threshold || epsilon));
  const counts: number[][] = [[], []];
  for (const level of levels) {
    const scheme = new LocalScheme(scaled(model, epsilon > 0 ? Math.sqrt(level / epsilon) : 0), options);
    for (const [k, decomposition] of (['patchy', 'quadrants'] as const).entries()) {
      const { sweeps, converged } = yield* sweepAlone(
        scheme,
        { ...options, decomposition },
        coarse,
        progress,
      );
      counts[k].push(converged ? sweeps : NaN);
    }
  }
  const series = ['patches', 'quadrants'].map((name, k): Series => ({ name, x: levels, y: counts[k] }));
  const top = Math.max(1, ...counts.flat().filter(Number.isFinite));
  if (threshold > 0)
    series.push({ name: 'upwind threshold', x: [threshold, threshold], y: [0, top], style: 'dashed' });
  const noise = isNoisy ? 'this problem’s noise scaled to ε = |σ|²/2' : 'the noise √(2ε) I added';
  const mark =
    threshold > 0
      ? 'Left of the threshold, all feet lie ahead of their node.'
      : 'The state can stand still, so there is no upwind threshold.';
  const gaps = counts.flat().some(Number.isNaN)
    ? ` Runs of more than ${MOST_SWEEPS} sweeps are left out.`
    : '';
  return {
    kind: 'lines',
    title: 'Sweeps against noise',
    caption: `On ${options.nodes} × ${options.nodes} nodes, with ${noise}. ${mark}${gaps}`,
    x: { label: 'ε', log: true },
    y: { label: 'sweeps' },
    series,
  };
}
