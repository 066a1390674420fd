import type { ReactElement } from 'react';
import type { Figure } from '../../methods/figure';
import { FigureView } from '../charts/figure-view';
import type { Result } from '../state/result';
import { Card, Placeholder } from '../widgets/card';

/** The figure that a run offers in place of a map that it does not have. */
export function standIn({ states }: Result, run: number, map: 'value' | 'control'): Figure | undefined {
  const state = states[run];
  const hasMap = map === 'value' ? state?.hasValue : state?.hasControl;
  return hasMap ? undefined : state?.figures.find(({ standsFor }) => standsFor === map);
}

export function MissingMap({
  title,
  figure,
  reason,
}: {
  title: string;
  figure?: Figure;
  reason: string;
}): ReactElement {
  return (
    <Card title={title} description={figure?.caption ?? reason} footer={figure?.caption}>
      {figure ? <FigureView figure={figure} /> : <Placeholder>{reason}</Placeholder>}
    </Card>
  );
}
