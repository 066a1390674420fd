import { type PointerEvent, type ReactElement, type ReactNode, useState } from 'react';
import { usePlotData } from '../access/plot-data';
import { formatNumber } from '../widgets/format';
import { linearLabel, type PlotAxis } from './axes';
import { ColourBar } from './colour-bar';
import type { ColourScale } from './colour-scale';
import { type Field, fieldAt } from './field';
import { ContourLayer, FieldLayer } from './field-layer';
import { toDataX, toDataY, useFrame } from './frame';
import { Plot } from './plot';

interface Props {
  x: PlotAxis;
  y: PlotAxis;
  label: string;
  field: Field;
  scale: ColourScale;
  contours?: boolean;
  infinite?: string;
  children?: ReactNode;
}

/** Says the field's value under the pointer. */
function Probe({ field, label, children }: Pick<Props, 'field' | 'label' | 'children'>): ReactElement {
  const frame = useFrame();
  const [point, setPoint] = useState<[number, number]>();
  function follow({ clientX, clientY, currentTarget }: PointerEvent): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    setPoint([toDataX(frame, clientX - left), toDataY(frame, clientY - top)]);
  }
  return (
    <div className="surface-for-pointer" onPointerMove={follow} onPointerLeave={() => setPoint(undefined)}>
      {children}
      {point && (
        <span className="readout">
          {label} ≈ {formatNumber(fieldAt(field, ...point), 3)}
        </span>
      )}
    </div>
  );
}

export function HeatMap({ x, y, label, field, scale, contours, infinite, children }: Props): ReactElement {
  usePlotData(() => [{ name: label, across: linearLabel(x), up: linearLabel(y), field }]);
  return (
    <>
      <Plot x={x} y={y}>
        <FieldLayer field={field} scale={scale} />
        {contours && <ContourLayer field={field} scale={scale} colour="rgba(255, 255, 255, 0.45)" />}
        <Probe field={field} label={label}>
          {children}
        </Probe>
      </Plot>
      <ColourBar label={label} scale={scale} infinite={infinite} />
    </>
  );
}
