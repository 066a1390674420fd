/** Runs the chosen variant, and on request the others, against one set of full-order paths. */
import { fromBlocks, multiply } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import { enriched, leadingModes } from './bases';
import { type Errors, errorsOf } from './errors';
import { type Family, familyOf, rowsOf, sampleOf } from './family';
import { type Course, type Frame, fullOrderFrames, march, type Marching, type Track } from './march';
import type { Variant } from './options';

export interface Outcome {
  name: string;
  rank: number;
  track: Track;
  errors?: Errors;
}

export interface Outcomes {
  /** The chosen variant comes first. */
  outcomes: Outcome[];
  reference: Frame[];
  /** Why some of the other variants are missing. */
  failures: string[];
}

const PREFIXES = { none: '', gain: 'K-', riccati: 'P-' };
const REDUCED: Variant[] = (['dynamical', 'pod'] as const).flatMap((basis) =>
  (['none', 'gain', 'riccati'] as const).map((enrichment) => ({ basis, enrichment })),
);

function nameOf({ basis, enrichment }: Variant): string {
  return basis === 'full' ? 'full order' : PREFIXES[enrichment] + (basis === 'pod' ? 'POD' : 'DLRA');
}

function* staged<Result>(stage: string, { steps }: Course, marching: Marching<Result>): Solver<Result> {
  let next = marching.next();
  for (; !next.done; next = marching.next())
    yield { iteration: Math.round(next.value * steps), stage, fraction: next.value };
  return next.value;
}

function* trainPod(course: Course, family: Family, starts: Float64Array[], rank: number): Solver<Matrix> {
  const { options, duration } = course;
  const [sizes, shapes] = [options.sizes, family.shapes].map((count) => Math.min(count, options.training));
  const { members } = familyOf(starts, sizes, shapes, options);
  const frames = yield* staged('training POD', course, fullOrderFrames(course, members));
  const snapshots = frames.filter(({ t }) => t <= options.trainingShare * duration * (1 + 1e-12));
  return leadingModes(fromBlocks(snapshots.map(({ states }) => [states])), options.energy, rank);
}

export function* runVariants(
  course: Course,
  family: Family,
  starts: Float64Array[],
  P: Matrix,
): Solver<Outcomes> {
  const { options, plant } = course;
  const { energy, extraRank } = options;
  const { members } = family;
  const watched = sampleOf(family, Math.max(1, options.checks), options.checkedSizes);
  const isChecked = options.checks > 0 && options.basis !== 'full';
  let reference = isChecked
    ? yield* staged('full-order checks', course, fullOrderFrames(course, rowsOf(members, watched)))
    : [];
  const startModes = leadingModes(members, energy, options.rank);
  const directions = { gain: multiply(plant.coefficients.atRest.steer, P), riccati: P };
  let podModes: Matrix | undefined;

  function* run(variant: Variant): Solver<Outcome> {
    const { basis, enrichment } = variant;
    const name = nameOf(variant);
    if (basis === 'full') {
      const track = yield* staged(name, course, march(course, family, watched));
      reference = track.frames;
      return { name, rank: members.cols, track };
    }
    const plain =
      basis === 'pod'
        ? (podModes ??= yield* trainPod(course, family, starts, options.rank ?? startModes.rows))
        : startModes;
    const modes = enrichment === 'none' ? plain : enriched(plain, directions[enrichment], energy, extraRank);
    const track = yield* staged(
      name,
      course,
      march(course, family, watched, { modes, moving: basis === 'dynamical' }),
    );
    const errors =
      reference.length > 0 ? errorsOf(plant.model, track.frames, reference, members.rows) : undefined;
    return { name, rank: modes.rows, track, errors };
  }

  const [outcomes, failures]: [Outcome[], string[]] = [[yield* run(options)], []];
  for (const variant of options.compare ? REDUCED.filter((other) => nameOf(other) !== nameOf(options)) : []) {
    try {
      const outcome = yield* run(variant);
      outcomes.push({ ...outcome, track: { ...outcome.track, modes: [] } });
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
      failures.push(`${nameOf(variant)} is left out of the comparison. ${error.message}`);
    }
  }
  return { outcomes, reference: outcomes[0].errors || options.compare ? reference : [], failures };
}
