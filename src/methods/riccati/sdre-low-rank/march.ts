/** Steers a family through time: Algorithms 4 to 8 of Saluzzi and Strazzullo (2025) differ only in the step and the modes. */
import { admit } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { allFinite, dot, fromRows, maxNorm, multiply, rowOf, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { SolverFailure } from '../../solution';
import { leadingModes } from './bases';
import { type Family, rowsOf } from './family';
import { FullFeedback, type MemberFeedback, ReducedFeedback } from './feedback';
import type { LowRankOptions } from './options';
import type { Plant } from './plant';
import { coordinatesOf, dynamicalStep, type Factors, fixedStep, statesOf } from './stepping';

export interface Course {
  plant: Plant;
  options: LowRankOptions;
  steps: number;
  duration: number;
}

/** The watched members at one time, a row each. */
export interface Frame {
  t: number;
  states: Matrix;
  controls: Matrix;
  /** Newton or chord steps per Riccati equation at this time. */
  effort: number;
  /** The few directions that hold most of the family; for fixed modes, the first of them. */
  principal: Vector[];
}

export interface Track {
  frames: Frame[];
  /** At every step, unless nothing is reduced. */
  modes: Matrix[];
  /** Over the family, by the left rectangle rule. */
  meanCost: number;
  counts: MemberFeedback['cascade']['counts'];
}

/** Yields the share that is done. */
export type Marching<Result> = Generator<number, Result, void>;

const FRAMES = 100;
const SHOWN_MODES = 3;
const BLOW_UP = 1e8;
/** Hand back control after about this many operations on Riccati equations. */
const WORK_PER_YIELD = 1e5;

/** Each member starts from its neighbour's P, the first of a size from the last size's, and the very first from `firstP`. */
function* steerAll(
  feedback: MemberFeedback,
  Z: Matrix,
  shapes: number,
  controls: Matrix,
  firstP: Float64Array[],
): Generator<void, boolean, void> {
  let [rowP, work] = [firstP[0], 0];
  for (let k = 0; k < Z.rows; k++) {
    const opensRow = k % shapes === 0;
    if (opensRow && rowP?.length === feedback.cascade.P.data.length) feedback.cascade.P.data.set(rowP);
    if (!feedback.control(rowOf(Z, k), rowOf(controls, k))) return false;
    if (opensRow) rowP = feedback.cascade.P.data.slice();
    if (k === 0) firstP[0] = rowP;
    work += feedback.cascade.P.rows ** 3;
    if (work < WORK_PER_YIELD) continue;
    work = 0;
    yield;
  }
  return true;
}

/** The rows of U turn as little as they can, so none of them need follow the family. */
function principalModesOf(Z: Matrix, U: Matrix, moving?: boolean, before: Vector[] = []): Vector[] {
  const weights = moving ? leadingModes(Z, 1, SHOWN_MODES) : undefined;
  const modes = weights?.rows ? multiply(weights, U) : rowsOf(U, [0]);
  return Array.from({ length: modes.rows }, (_, k) => {
    const mode = rowOf(modes, k);
    // The first points upwards, and the others keep their sign from frame to frame.
    const lean = k > 0 && before[k] ? dot(mode, before[k]) : mode.reduce((a, b) => a + b);
    return mode.map((value) => (lean < 0 ? -value : value));
  });
}

export function* march(
  { plant, options, steps, duration }: Course,
  { members, shapes }: Family,
  watched: number[],
  reduction?: { modes: Matrix; moving: boolean },
): Marching<Track> {
  const { model } = plant;
  const h = duration / steps;
  const advance = reduction?.moving ? dynamicalStep(plant, h) : fixedStep(plant, h, reduction?.modes);
  const reduced = reduction && new ReducedFeedback(plant, reduction.modes.rows, options);
  const feedback = reduced ?? new FullFeedback(plant, options);
  const track: Omit<Track, 'counts'> = { frames: [], modes: [], meanCost: 0 };
  const controls = zeros(members.rows, model.controlCount);
  const [firstP, ceiling]: [Float64Array[], number] = [[], BLOW_UP * maxNorm(members.data)];
  let now: Factors = reduction
    ? { Z: coordinatesOf(members, reduction.modes), U: reduction.modes }
    : { Z: members };

  for (let step = 0; step <= steps; step++) {
    const t = step * h;
    const lostMode = reduction && now.U?.rows !== reduction.modes.rows;
    if (lostMode || !allFinite(now.Z.data) || maxNorm(now.Z.data) > ceiling) {
      throw new SolverFailure(
        `The family blows up near t = ${brief(t)}. Try more than ${steps} time steps, more modes or smaller starts.`,
      );
    }
    if (reduced && now.U) {
      reduced.useModes(now.U, members.rows * (reduction.moving ? 1 : steps));
      track.modes.push(now.U);
    }
    const before = feedback.cascade.counts.steps;
    const steering = steerAll(feedback, now.Z, shapes, controls, firstP);
    let steered = steering.next();
    for (; !steered.done; steered = steering.next()) yield step / steps;
    if (!steered.value) {
      throw new SolverFailure(
        `At t = ${brief(t)} a member's ${reduced ? 'reduced ' : ''}Riccati equation has no stabilising solution. Try ` +
          `${reduced ? 'enrichment, more modes, ' : ''}more time steps, smaller starts or another factorisation.`,
      );
    }
    for (let k = 0; k < controls.rows; k++) admit(model.controls, rowOf(controls, k));

    const Y = statesOf(now);
    if (step % Math.ceil(steps / FRAMES) === 0 || step === steps) {
      const effort = Math.max(0, feedback.cascade.counts.steps - before) / members.rows;
      const principal = now.U
        ? principalModesOf(now.Z, now.U, reduction?.moving, track.frames.at(-1)?.principal)
        : [];
      track.frames.push({
        t,
        states: rowsOf(Y, watched),
        controls: rowsOf(controls, watched),
        effort,
        principal,
      });
    }
    if (step === steps) break;
    track.meanCost += h * Math.exp(-model.horizon.discount * t) * plant.meanRunningCost(Y, controls);
    now = advance(now, controls);
    yield step / steps;
  }
  return { ...track, counts: feedback.cascade.counts };
}

/** The full-order frames of unrelated members. Each is flown alone, as its own past is its best warm start. */
export function* fullOrderFrames(course: Course, members: Matrix): Marching<Frame[]> {
  const tracks: Frame[][] = [];
  for (let k = 0; k < members.rows; k++) {
    const marching = march(course, { members: rowsOf(members, [k]), shapes: 1 }, [0]);
    let next = marching.next();
    for (; !next.done; next = marching.next()) yield (k + next.value) / members.rows;
    tracks.push(next.value.frames);
  }
  return (tracks[0] ?? []).map((frame, at) => ({
    ...frame,
    states: fromRows(tracks.map((frames) => frames[at].states.data)),
    controls: fromRows(tracks.map((frames) => frames[at].controls.data)),
  }));
}
