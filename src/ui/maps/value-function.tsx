import { type ReactElement, useMemo } from 'react';
import { isGridMethod, MicroscopeButton } from '../microscope/microscope-button';
import { sequentialScale } from '../plot/colour-scale';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { Card } from '../widgets/card';
import { formatNumber } from '../widgets/format';
import { explainAbsence } from './absence';
import { SlicePlot } from './slice-plot';
import { MissingMap, standIn } from './stand-in';
import { hasWebGl, Surface } from './surface';

export function ValueFunction({ result }: { result: Result }): ReactElement {
  const run = useRunInView(result);
  const wantsSurface = useLab(({ view }) => view.surface);
  const { picture } = result;
  const values = picture?.value;
  const scale = useMemo(() => values && sequentialScale(values), [values]);
  if (!picture || !values || !scale) {
    const reason = explainAbsence(result, run, 'has no value function');
    return <MissingMap title="Value function" figure={standIn(result, run, 'value')} reason={reason} />;
  }

  const isPlane = picture.axes.length === 2;
  const isSurface = isPlane && wantsSurface && hasWebGl();
  const View = isSurface ? Surface : SlicePlot;
  const toggle = (
    <div className="segmented">
      <button aria-pressed={!wantsSurface} onClick={() => changeView({ surface: false })}>
        Map
      </button>
      <button
        aria-pressed={wantsSurface}
        aria-label="3-D surface"
        onClick={() => changeView({ surface: true })}
      >
        3-D
      </button>
    </div>
  );
  return (
    <Card
      title="Value function"
      description={`The best total from each state, on a scale from ${formatNumber(scale.min, 3)} to ${formatNumber(scale.max, 3)}.`}
      aside={
        <>
          {isGridMethod(result.states[run].method) && !result.summary.complications?.length && (
            <MicroscopeButton />
          )}
          {isPlane && toggle}
        </>
      }
      footer={isPlane && wantsSurface && !isSurface && 'This browser has no WebGL, so the map is shown.'}
    >
      <View result={result} picture={picture} values={values} label="V" scale={scale} contours />
    </Card>
  );
}
