import { type ReactElement, useEffect, useMemo, useRef } from 'react';
import { RunLegend } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useLab } from '../state/store';
import { Card } from '../widgets/card';
import { Plate, Profile } from './field-stage';
import { findPendulum, type PendulumSpec } from './find-pendulum';
import { MovingPoint } from './moving-point';
import { Pendulum } from './pendulum';

/** Brings the stage on screen when it begins to play. */
function Spotlight(): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const playing = useLab((state) => state.playing);
  useEffect(() => {
    if (playing) element.current?.scrollIntoView({ block: 'nearest' });
  }, [playing]);
  return <div ref={element} className="spotlight" />;
}

function sceneOf(result: Result, pendulum: PendulumSpec | undefined): ReactElement | undefined {
  const { field } = result.summary;
  if (!field) return pendulum && <Pendulum result={result} spec={pendulum} />;
  return field.space.length === 1 ? (
    <Profile result={result} field={field} />
  ) : (
    <Plate result={result} field={field} />
  );
}

export function Stage({ result }: { result: Result }): ReactElement {
  const { scenario, summary } = result;
  const pendulum = useMemo(() => findPendulum(scenario, summary), [scenario, summary]);
  const scene = sceneOf(result, pendulum);
  return (
    <Card
      title="Stage"
      description="The system itself, at the time on the timeline."
      footer={<RunLegend result={result} />}
    >
      {scene ?? <MovingPoint result={result} />}
      {scene && <Spotlight />}
    </Card>
  );
}
