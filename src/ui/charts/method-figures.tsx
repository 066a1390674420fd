import type { ReactElement } from 'react';
import { standIn } from '../maps/stand-in';
import { RunTag } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { FigureCard } from './figure-view';

/** What the method in view has to show of its own. */
export function MethodFigures({
  result,
  wanted,
}: {
  result: Result;
  wanted(title: string): boolean;
}): ReactElement[] {
  const run = useRunInView(result);
  const placed = [standIn(result, run, 'value'), standIn(result, run, 'control')];
  return (result.states[run]?.figures ?? [])
    .filter((figure) => !placed.includes(figure) && wanted(figure.title))
    .map((figure, index) => (
      <FigureCard key={index} figure={figure} aside={<RunTag result={result} run={run} />} />
    ));
}
