import type { StudySummary } from '../study/results';
import type { Run } from '../study/run';
import type { Look, Picture } from './protocol';
import { chartIsStates } from './reuse';

/** Samples per axis. A picture of a solver at work, or of a moving time, must cost little. */
const SAMPLES = { quick: 81, final: 161, finest: 513 };
const LINE_SAMPLES = { quick: 401, final: 401, finest: 4097 };

export const runInView = (look: Look, runCount: number): number => (look.run < runCount ? look.run : 0);

function axesInView({ axes }: Look, dimension: number): number[] {
  if (dimension === 1) return [0];
  const [across, up] = axes;
  return across !== up && across < dimension && up < dimension ? [across, up] : [0, 1];
}

export function takePicture(
  runs: Run[],
  summary: StudySummary,
  look: Look,
  detail: keyof typeof SAMPLES,
): Picture | null {
  const index = runInView(look, runs.length);
  const run = runs[index];
  const chart = run?.state().chart;
  if (!chart) return null;

  const axes = axesInView(look, chart.length);
  const time = summary.horizon.kind === 'finite' ? Math.min(look.time, summary.horizon.time) : 0;
  const start = chartIsStates(chart, summary.states)
    ? (summary.starts[look.start] ?? summary.starts[0])
    : undefined;
  const slice = run.slice({
    axes,
    time,
    through: look.through?.length === chart.length ? [...look.through] : start,
    samples: (axes.length === 1 ? LINE_SAMPLES : SAMPLES)[run.finished ? detail : 'quick'],
    withControl: true,
  });
  return slice ? { ...slice, run: index, chart, axes, time } : null;
}
