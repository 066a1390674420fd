import { brief } from '../../../model/describe';
import type { Model } from '../../../model/model';
import type { Figure } from '../../figure';
import type { Progress, Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { polynomialCaveats } from '../applicability';
import { feedbackOf } from '../law';
import { patienceFor, regionFigures } from '../region';
import { reporting } from '../../reporting';
import { powerSeries, type Series, truncated } from '../series';
import { lawFigure } from '../typeset';
import { degreeFigure, figuresOf, ringsFigure } from './figures';
import { layoutOf } from './layout';
import { type PatchyOptions, usualRings } from './method';
import { Breakdown, Patches } from './patch';
import { Quilt } from './quilt';
import { Rings } from './rings';
import { stageOf } from '../stage';

/** Without a given count, the rings go on by this share once they hold all starts. */
const MARGIN = 0.15;

interface Grown {
  series: Series;
  quilt: Quilt;
  breakdown?: string;
}

function* grow(task: Task<PatchyOptions>, options: PatchyOptions): Solver<Grown> {
  const { model, starts } = task;
  const series = yield* powerSeries(model, options.degree);
  const layout = layoutOf(task, series, options);
  const patches = new Patches(series.space, model.controlCount, stageOf(model, layout.step));
  const rings = new Rings(series, patches, layout, options);
  // Sorting all centres takes long, so it is redone only when they have grown by a share.
  let quilt = new Quilt(model, rings);
  const lately = (): Quilt =>
    rings.count > 1.15 * quilt.all.length ? (quilt = new Quilt(model, rings)) : quilt;
  const hasStarts = starts.some((start) => start.some((value, i) => value !== series.centre[i]));
  const usual = usualRings(model.stateCount);
  let wanted = options.rings ?? (hasStarts ? Infinity : usual);
  try {
    for (let built = 0; built < Math.min(wanted, options.rings ?? 5 * usual); built++) {
      const progress: Progress = {
        iteration: built + 1,
        residual: rings.rings.at(-1)?.rho,
        fraction: Math.min(1, built / (wanted < Infinity ? wanted : usual)),
        estimate: { value: (x) => lately().value(x) },
        figures: () => [ringsFigure(task, rings)],
      };
      yield progress;
      yield* reporting(rings.grow(), progress);
      if (wanted === Infinity && !starts.map(lately().value).some(Number.isNaN))
        wanted = Math.ceil((built + 1) * (1 + MARGIN));
    }
    return { series, quilt: new Quilt(model, rings) };
  } catch (error) {
    if (!(error instanceof Breakdown || error instanceof SolverFailure)) throw error;
    const breakdown = error instanceof Breakdown ? error.message : 'a formula is not smooth there';
    return { series, quilt: new Quilt(model, rings), breakdown };
  }
}

const largestResidual = ({ rings }: Rings): number => Math.max(...rings.map(({ rho }) => rho));

/** Over all outer corners. */
function largestError({ exactValue }: Model, { rings, patches }: Rings): number {
  let largest = 0;
  for (const tile of rings.flatMap(({ tiles }) => tiles)) {
    for (const x of tile.outer)
      largest = Math.max(largest, Math.abs(patches.value(tile, x) - exactValue!(x, 0)));
  }
  return largest;
}

function* compareDegrees(task: Task<PatchyOptions>, rings: Rings): Solver<Figure> {
  const { options } = task;
  const { core, spacing } = rings.layout;
  const degrees = [2, 4, 6, 8].filter((degree) => degree < options.degree);
  const residuals: number[] = [];
  for (const degree of degrees) {
    const { quilt, breakdown } = yield* grow(task, {
      ...options,
      degree,
      core,
      spacing,
      rings: rings.rings.length,
    });
    residuals.push(breakdown ? NaN : largestResidual(quilt.rings));
  }
  return degreeFigure([...degrees, options.degree], [...residuals, largestResidual(rings)]);
}

export function* solve(task: Task<PatchyOptions>): Solver {
  const { model, starts, options } = task;
  const { series, quilt, breakdown } = yield* grow(task, options);
  const { rings } = quilt;
  const built = rings.rings.length;
  if (built === 0)
    throw new SolverFailure(`The first ring broke down: ${breakdown}. Try a smaller "core" and "spacing".`);
  const outside = starts.findIndex((start) => Number.isNaN(quilt.value(start)));
  const isShort = breakdown !== undefined && (options.rings !== undefined || outside >= 0);
  const warnings = polynomialCaveats(model);
  if (breakdown) {
    warnings.push(
      `Ring ${built + 1} broke down: ${breakdown}. V is given only inside the ${built} rings before it, and is least sure near the last. Try a smaller "spacing" or "longest"; if V has a kink there, use a grid method.`,
    );
  }
  if (outside >= 0) {
    warnings.push(
      `Start ${outside + 1} lies outside the rings, which end ${brief(rings.level())} from V at rest. It has no value, and its control is a guess from the nearest patch.${breakdown ? '' : ' Try more "rings" or a larger "spacing".'}`,
    );
  }
  const contenders = [
    { name: 'LQR', control: feedbackOf(truncated(series, 2)) },
    ...(options.degree > 2 ? [{ name: 'one series', control: feedbackOf(series) }] : []),
    { name: 'patches', control: quilt.control },
  ];
  const figures = [
    ...figuresOf(task, series, quilt),
    ...(options.compare ? [yield* compareDegrees(task, rings)] : []),
    { ...lawFigure(model, series, starts[0]), title: 'The polynomial of the core' },
    ...(options.region
      ? yield* regionFigures(task, series.rest, contenders, patienceFor(task, series.decay), built)
      : []),
  ];
  return {
    value: quilt.value,
    control: quilt.control,
    holdTime: model.discrete ? undefined : rings.layout.step,
    doubt: (x) =>
      Number.isNaN(quilt.value(x))
        ? 'The path is outside the rings, where the control is a guess.'
        : undefined,
    program: async () => (await import('./export')).patchyProgram(model, quilt),
    converged: !isShort && (options.rings !== undefined || outside < 0),
    iterations: built,
    residual: rings.rings[built - 1].rho,
    warnings,
    metrics: {
      patches: rings.count,
      lastRing: rings.rings[built - 1].tiles.length,
      rho: largestResidual(rings),
      ...(!model.discrete && { step: rings.layout.step }),
      ...(model.exactValue && { cornerError: largestError(model, rings) }),
    },
    figures,
  };
}
