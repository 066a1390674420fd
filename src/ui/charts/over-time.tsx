import type { ReactElement } from 'react';
import type { Result } from '../state/result';
import { Card } from '../widgets/card';
import { TimePanels } from './time-panels';

export function OverTime({ result }: { result: Result }): ReactElement {
  return (
    <Card title="Over time" description="The state, the input and the total so far along each closed loop.">
      <TimePanels result={result} />
    </Card>
  );
}
