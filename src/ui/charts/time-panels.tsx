import { type ReactElement, useMemo } from 'react';
import type { Axis } from '../../numerics/axis';
import type { Flight, StudySummary } from '../../study/results';
import { runColour, useTheme } from '../app/theme';
import { Cursor } from '../plot/layer';
import { DASH_COUNT, Legend, line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { around, extent, padded } from '../plot/range';
import { brokenAtSeams, column, norms, rowNorms } from '../plot/samples';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { useChosenFlights, useEndTime, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { plainName } from '../widgets/format';

interface Signal {
  name: string;
  axis?: Axis;
  of(flight: Flight): Float64Array;
}

interface Panel {
  label: string;
  signals: Signal[];
}

/** More lines than this in one panel cannot be read. */
const MOST_SIGNALS = 12;

function panelOf(axes: Axis[], rows: 'states' | 'controls'): Panel {
  if (axes.length > MOST_SIGNALS) {
    const name = rows === 'states' ? '‖x‖' : '‖u‖';
    return { label: name, signals: [{ name, of: (flight) => rowNorms(flight.times, flight[rows]) }] };
  }
  const signals = axes.map((axis, k): Signal => ({
    name: plainName(axis.name),
    axis,
    of: (flight) => column(flight.times, flight[rows], k),
  }));
  return { label: signals.length === 1 ? signals[0].name : rows, signals };
}

function statePanel({ field, states }: StudySummary): Panel {
  if (!field) return panelOf(states, 'states');
  const name = `‖${plainName(field.name)}‖`;
  return {
    label: name,
    signals: [{ name, of: ({ times, profiles }) => norms(times, profiles ?? new Float64Array(), field) }],
  };
}

function panelsOf(summary: StudySummary): Panel[] {
  const paid = summary.maximize ? 'reward' : 'cost';
  const cost = { label: paid, signals: [{ name: paid, of: ({ costs }: Flight) => costs }] };
  return [statePanel(summary), panelOf(summary.controls, 'controls'), cost].filter(
    ({ signals }) => signals.length > 0,
  );
}

export function TimeCursor(): ReactElement {
  return <Cursor x={useLab(({ view }) => view.time)} />;
}

/** State, control and running total against time: a colour per run, a dash per component. */
export function TimePanels({ result, only }: { result: Result; only?: 'state' }): ReactElement {
  const { summary } = result;
  const flights = useChosenFlights(result);
  const inView = useRunInView(result);
  const end = useEndTime(result);
  const theme = useTheme();
  // As one text, so that a new result with the same runs redraws nothing.
  const titles = result.states.map((_, run) => runTitle(result, run)).join('\n');

  const { axes, traces, legend } = useMemo(() => {
    const panels = only ? [statePanel(summary)] : panelsOf(summary);
    const curves = panels.map(({ signals }) =>
      flights
        .toSorted((a, b) => Number(a.run === inView) - Number(b.run === inView))
        .flatMap(({ run, flight }) =>
          signals.map(({ name, of, axis }, dash) => ({
            label: `${titles.split('\n')[run]}, ${name}`,
            run,
            dash,
            points: brokenAtSeams(flight.times, of(flight), axis),
          })),
        ),
    );
    return {
      axes: panels.map(({ label }, panel) => {
        const focus = extent(curves[panel].flatMap(({ run, points }) => (run === inView ? [points[1]] : [])));
        return {
          label,
          range: padded(around(focus, extent(curves[panel].map(({ points }) => points[1]))), 0.1),
        };
      }),
      traces: curves.flatMap((list, panel) =>
        list.map(({ label, run, dash, points }) =>
          line(...points, { label, colour: runColour(theme, run), dash, panel, steps: summary.discrete }),
        ),
      ),
      legend: panels.flatMap(({ signals }) =>
        signals.length > 1 && signals.length <= DASH_COUNT
          ? signals.map(({ name }, dash) => ({ label: name, dash }))
          : [],
      ),
    };
  }, [summary, only, flights, inView, theme, titles]);

  return (
    <>
      <Plot x={{ label: 't', range: [0, end] }} y={axes} traces={traces}>
        <TimeCursor />
      </Plot>
      {legend.length > 0 && <Legend entries={legend} />}
    </>
  );
}
