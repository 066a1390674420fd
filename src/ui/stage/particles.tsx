import { type ReactElement, useCallback, useMemo } from 'react';
import { findMethod } from '../../methods/registry';
import type { Cloud } from '../../study/cloud';
import { runColour } from '../app/theme';
import { paintDot, paintPath, type PlanePath } from '../maps/paint-path';
import type { Plane } from '../maps/plane';
import { toPixelX, toPixelY } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';
import { locate } from '../plot/range';
import { column, rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { useTask } from '../tasks/use-task';

const COUNT = { line: 24, plane: 120 };
/** The pool solves the run once more, which is worth it only for a small, quick one. */
const QUICK = { states: 6, seconds: 8 };
const TAIL_FRAMES = 4;
const TIME_AXIS = { name: 't', min: 0, max: Infinity, periodic: false };

function useCloud({ scenario, summary, states, complete }: Result, run: number): Cloud | undefined {
  const state = states.at(run);
  const { horizon, duration } = summary;
  const isQuick =
    state?.hasControl &&
    state.seconds < QUICK.seconds &&
    summary.states.length <= QUICK.states &&
    !summary.heavy &&
    findMethod(state.method)?.openLoop !== true;
  const request = {
    scenario: { ...scenario, stage: undefined, runs: [scenario.runs[run]] },
    count: summary.states.length === 1 ? COUNT.line : COUNT.plane,
    duration: Math.min(duration, horizon.time),
  };
  return useTask('cloud', complete && isQuick && scenario.runs[run] ? request : undefined).result;
}

/** A cloud of starts under the feedback in view. With reduced motion, only their paths are drawn. */
export function Particles({ result, plane }: { result: Result; plane: Plane }): ReactElement | null {
  const run = useRunInView(result);
  const cloud = useCloud(result, run);
  const time = useLab(({ view }) => view.time);
  const { chart, axes } = plane;
  const paths = useMemo(
    () =>
      cloud?.particles.map((rows): PlanePath => {
        const [first, second] = axes.map((k) => column(cloud.times, rows, k));
        return second
          ? { x: first, y: second, axes: [chart[axes[0]], chart[axes[1]]] }
          : { x: cloud.times, y: first, axes: [TIME_AXIS, chart[0]] };
      }),
    [cloud, chart, axes],
  );
  const paintPaths = useCallback<Paint>(
    (context, frame, theme) => {
      context.globalAlpha = 0.22;
      for (const path of paths ?? []) paintPath(context, frame, path, { colour: theme.muted, width: 0.05 });
    },
    [paths],
  );
  if (!cloud || !paths) return null;

  const paintDots: Paint = (context, frame, theme) => {
    const colour = runColour(theme, run);
    const [cell] = locate(cloud.times, time);
    const recent = (values: Float64Array, now: number): Float64Array =>
      Float64Array.of(...values.subarray(Math.max(0, cell - TAIL_FRAMES), cell + 1), now);
    context.globalAlpha = 0.65;
    for (const path of paths) {
      const [x, y] = [path.x, path.y].map((values, k) => rowAt(cloud.times, values, time, [path.axes[k]])[0]);
      if (!Number.isFinite(x + y)) continue;
      paintPath(
        context,
        frame,
        { ...path, x: recent(path.x, x), y: recent(path.y, y) },
        { colour, width: 0.07 },
      );
      paintDot(context, toPixelX(frame, x), toPixelY(frame, y), 0.1 * frame.em, colour, colour);
    }
  };
  return (
    <>
      <Layer paint={paintPaths} />
      {!matchMedia('(prefers-reduced-motion: reduce)').matches && <Layer paint={paintDots} />}
    </>
  );
}
