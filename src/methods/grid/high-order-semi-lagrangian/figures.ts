import type { Model } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import type { LinesFigure, Series } from '../../figure';
import type { Setting, Solver } from '../../method';
import { probePoints } from '../scales';
import { errorsOn } from '../smooth/inspection';
import type { Tracker } from '../tracker';
import { type Marched, tryMarch } from './march';
import type { HighOrderOptions } from './options';
import { controlsPerUpdate, type SchemeName, SCHEMES } from './schemes';
import { Breakdown, updateOf } from './stepper';

const COMPARED: SchemeName[] = ['euler', 'midpoint', 'disrk5', 'disrk9', 'disrk17'];
const STEP_SHARES = [1, 0.7, 0.5, 0.35];
const MOST_TUPLES = 5000;

export function stageFigure(scheme: SchemeName): LinesFigure {
  const { shares, title } = SCHEMES[scheme];
  const reached = [0];
  for (const share of shares) reached.push(reached.at(-1)! + share);
  return {
    kind: 'lines',
    title: 'Stages of one step',
    caption: `How far ${title} has come after each Bellman update. Where the line falls, time runs the other way and the update maximises.`,
    x: { label: 'stage' },
    y: { label: 'share of Δt' },
    series: [{ name: title, x: [...reached.keys()], y: reached }],
  };
}

/** Counts the calls at one state, by really trying every sample. */
export function workFigure(model: Model, options: HighOrderOptions): LinesFigure {
  const own = SCHEMES[options.scheme].tableau ? 'disrk5' : options.scheme;
  const [x] = probePoints(model.states);
  const series = ([own, 'heun', 'rk4'] as const).map((scheme): Series => {
    const counts = [2, 4, 8, 16, 32, 64].filter((count) => count ** controlsPerUpdate(scheme) <= MOST_TUPLES);
    const calls = counts.map((controls) => {
      const { path, search, rest } = updateOf(model, {
        ...options,
        scheme,
        controls,
        minimisation: 'samples',
      });
      for (const share of SCHEMES[scheme].shares) {
        path.begin(x, 0, share * options.step);
        search.minimise(path.follow, rest);
      }
      return path.calls[0];
    });
    return { name: SCHEMES[scheme].title, x: counts, y: calls };
  });
  return {
    kind: 'lines',
    title: 'Work of one step',
    caption:
      'Calls of the dynamics at one node if every sample is tried. A Runge-Kutta step must try every combination over its stages.',
    x: { label: 'control samples', log: true },
    y: { label: 'calls of f', log: true },
    series,
  };
}

/** Without an exact value, the yardstick is the scheme of highest order with its shortest step. */
export function* orderFigure(
  setting: Setting,
  options: HighOrderOptions,
  box: Grid,
  tracker: Tracker,
): Solver<LinesFigure> {
  const { exactValue, horizon } = setting.model;
  // A shortened last step would bend the lines.
  const fewest = Math.ceil(horizon.time / options.step - 1e-6);
  const steps = STEP_SHARES.map((share, k) =>
    horizon.kind === 'finite'
      ? horizon.time / Math.max(fewest + k, Math.round(fewest / share))
      : share * options.step,
  );
  const runs: Marched[] = [];
  let left = COMPARED.length * steps.length;
  for (const scheme of COMPARED) {
    for (const step of steps) {
      const done = tracker.progress.fraction ?? 0;
      const run = yield* tryMarch(
        setting,
        { ...options, scheme, step },
        tracker,
        done + (1 - done) / left--,
        false,
      );
      if (!(run instanceof Breakdown) && run.converged) runs.push(run);
    }
  }
  const reference = exactValue ?? runs.pop()?.estimate.value;
  const series = COMPARED.map((scheme): Series => {
    const own = runs.filter((run) => run.options.scheme === scheme);
    return {
      name: `${SCHEMES[scheme].title}, order ${SCHEMES[scheme].order}`,
      x: own.map((run) => run.options.step),
      y: own.map((run) => errorsOn(box, run.estimate.value, reference!).rms),
    };
  });
  return {
    kind: 'lines',
    title: 'Error against the step',
    caption: `The root mean square at the nodes, against ${exactValue ? 'the exact value' : 'the most accurate of these solves'}. The slope of a line is its order, until the grid’s error takes over. A solve that fails has no point.`,
    x: { label: 'Δt', log: true },
    y: { label: 'error', log: true },
    series: series.filter(({ x }) => x.length > 0),
  };
}
