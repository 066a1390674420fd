import { type ReactElement, useMemo } from 'react';
import { useTheme } from '../app/theme';
import { signedScale } from '../plot/colour-scale';
import { RunTag } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { within } from '../state/view';
import { Card, Placeholder } from '../widgets/card';
import { plainName } from '../widgets/format';
import { explainAbsence } from './absence';
import { SlicePlot } from './slice-plot';

export function ControlMap({ result }: { result: Result }): ReactElement {
  const { picture, summary } = result;
  const run = useRunInView(result);
  const control = useLab(({ view }) => within(view.control, summary.controls.length));
  const theme = useTheme(({ name }) => name);
  const values = picture?.controls?.[control];
  const scale = useMemo(() => values && signedScale(values, 'control', theme), [values, theme]);
  const names = summary.controls.map(({ name }) => plainName(name));
  const picker = (
    <select
      aria-label="Input shown"
      value={control}
      onChange={(event) => changeView({ control: Number(event.target.value) })}
    >
      {names.map((name, index) => (
        <option key={index} value={index}>
          {name}
        </option>
      ))}
    </select>
  );
  return (
    <Card
      title="Control"
      description="The input that the feedback applies at each state."
      aside={names.length > 1 ? picker : <RunTag result={result} run={picture?.run ?? run} />}
    >
      {picture && values && scale ? (
        <SlicePlot result={result} picture={picture} values={values} label={names[control]} scale={scale} />
      ) : (
        <Placeholder>{explainAbsence(result, run, 'has no feedback to map')}</Placeholder>
      )}
    </Card>
  );
}
