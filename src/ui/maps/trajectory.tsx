import { type ReactElement, useMemo } from 'react';
import type { Flight, StudySummary } from '../../study/results';
import { chartIsStates } from '../../worker/reuse';
import { useTheme } from '../app/theme';
import { TimeCursor, TimePanels } from '../charts/time-panels';
import { plotAxis } from '../plot/axes';
import { signedScale } from '../plot/colour-scale';
import type { Field } from '../plot/field';
import { HeatMap } from '../plot/heat-map';
import { Plot } from '../plot/plot';
import { extent } from '../plot/range';
import { useShows } from '../room/room';
import { RunLegend, RunTag } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useChosenFlights, useRunInView } from '../state/selectors';
import { Card, Placeholder } from '../widgets/card';
import { plainName } from '../widgets/format';
import { explainAbsence } from './absence';
import { Paths } from './paths';
import { useStatePlane } from './plane';
import { StartHandles } from './start-handles';
import { TargetOutline } from './target-outline';

const TITLE = 'Closed-loop trajectory';

function PhasePlane({ result }: { result: Result }): ReactElement {
  const { picture, summary } = result;
  const plane = useStatePlane(result);
  const [x, y] = plane.axes.map((k) => plotAxis(plane.chart[k]));
  return (
    <Plot x={x} y={y}>
      {picture && chartIsStates(picture.chart, summary.states) && <TargetOutline picture={picture} />}
      <Paths result={result} plane={plane} />
      <StartHandles result={result} plane={plane} />
    </Plot>
  );
}

/** A field this close to its last profile, as a share of its whole range, looks at rest. */
const AT_REST = 0.01;

/** Leaves out a long still tail, which would squeeze what happens into a sliver. */
function endOfMotion({ x: times, values }: Field): number {
  const [min, max] = extent([values]);
  const count = times.length;
  let last = 0;
  values.forEach((value, k) => {
    const row = k % count;
    if (Math.abs(value - values[k - row + count - 1]) > AT_REST * (max - min))
      last = Math.max(last, times[row]);
  });
  return Math.min(1.25 * last, times[count - 1]) || times[count - 1] || 1;
}

function SpaceTime({ flight, of }: { flight: Flight; of: NonNullable<StudySummary['field']> }): ReactElement {
  const theme = useTheme(({ name }) => name);
  const { name, nodes } = of.space[0];
  const field = useMemo((): Field => {
    const { times, profiles = new Float64Array() } = flight;
    const values = profiles.map(
      (_, k) => profiles[(k % times.length) * nodes.length + Math.floor(k / times.length)],
    );
    return { x: times, y: nodes, values };
  }, [flight, nodes]);
  const end = useMemo(() => endOfMotion(field), [field]);
  const scale = useMemo(() => signedScale(field.values, 'field', theme), [field, theme]);
  return (
    <HeatMap
      x={{ label: 't', range: [0, end] }}
      y={{ label: plainName(name), range: [nodes[0], nodes[nodes.length - 1]] }}
      label={plainName(of.name)}
      field={field}
      scale={scale}
    >
      <TimeCursor />
    </HeatMap>
  );
}

export function Trajectory({ result }: { result: Result }): ReactElement {
  const { field, states, startCount } = result.summary;
  const run = useRunInView(result);
  const flight = useChosenFlights(result).find((shown) => shown.run === run)?.flight;
  const isMovable = useShows('starts');
  if (field?.space.length === 1) {
    const absence =
      startCount === 0 ? 'The scenario has no start.' : explainAbsence(result, run, 'has no closed loop');
    return (
      <Card
        title={TITLE}
        description="The field over space and time."
        aside={<RunTag result={result} run={run} />}
      >
        {flight ? <SpaceTime flight={flight} of={field} /> : <Placeholder>{absence}</Placeholder>}
      </Card>
    );
  }
  if (states.length < 2) {
    return (
      <Card
        title={TITLE}
        description="The state, or a field's norm, over time."
        footer={<RunLegend result={result} />}
      >
        <TimePanels result={result} only="state" />
      </Card>
    );
  }
  const hint = startCount === 0 ? 'Click in the plot to place a start.' : 'Drag the ring to move the start.';
  return (
    <Card
      title={TITLE}
      description="The path that each feedback takes through state space."
      footer={result.states.length > 1 ? <RunLegend result={result} /> : isMovable && hint}
    >
      <PhasePlane result={result} />
    </Card>
  );
}
