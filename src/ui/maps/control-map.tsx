import { type ReactElement, useMemo } from 'react';
import { useTheme } from '../app/theme';
import { signedScale } from '../plot/colour-scale';
import { RunTag } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { within } from '../state/view';
import { Card } from '../widgets/card';
import { plainName } from '../widgets/format';
import { explainAbsence } from './absence';
import { SlicePlot } from './slice-plot';
import { MissingMap, standIn } from './stand-in';

export function ControlMap({ result }: { result: Result }): ReactElement {
  const { picture, summary } = result;
  const run = useRunInView(result);
  const control = useLab(({ view }) => within(view.control, summary.controls.length));
  const theme = useTheme(({ name }) => name);
  const values = picture?.controls?.[control];
  const scale = useMemo(() => values && signedScale(values, 'control', theme), [values, theme]);
  const names = summary.controls.map(({ name }) => plainName(name));
  if (!picture || !values || !scale) {
    const reason = explainAbsence(result, run, 'has no feedback to map');
    return <MissingMap title="Control" figure={standIn(result, run, 'control')} reason={reason} />;
  }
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
      aside={names.length > 1 ? picker : <RunTag result={result} run={picture.run} />}
    >
      <SlicePlot result={result} picture={picture} values={values} label={names[control]} scale={scale} />
    </Card>
  );
}
