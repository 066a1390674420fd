import { type ReactElement, useMemo } from 'react';
import { RunLegend } from '../runs/run-tag';
import type { Result } from '../state/result';
import { Card } from '../widgets/card';
import { Plate, Profile } from './field-stage';
import { findPendulum } from './find-pendulum';
import { MovingPoint } from './moving-point';
import { Pendulum } from './pendulum';

function Scene({ result }: { result: Result }): ReactElement {
  const { scenario, summary } = result;
  const pendulum = useMemo(() => findPendulum(scenario, summary), [scenario, summary]);
  const { field } = summary;
  if (field)
    return field.space.length === 1 ? (
      <Profile result={result} field={field} />
    ) : (
      <Plate result={result} field={field} />
    );
  return pendulum ? <Pendulum result={result} spec={pendulum} /> : <MovingPoint result={result} />;
}

export function Stage({ result }: { result: Result }): ReactElement {
  return (
    <Card
      title="Stage"
      description="The system itself, at the time on the timeline."
      footer={<RunLegend result={result} />}
    >
      <Scene result={result} />
    </Card>
  );
}
