import type { ReactElement } from 'react';
import { type Axis, clamp } from '../../numerics/axis';
import type { Specimen } from '../../study/microscope';
import { changeSetting, changeView, useLab } from '../state/store';
import { Choice, useSetting } from '../tasks/settings';
import { formatNumber, plainName } from '../widgets/format';
import { ITERATION, lookAt, numbersIn } from './settings';
import { formatPoint } from './words';

/** Moves through the iterations, or through the time steps of a finite horizon. */
export function Scrubber({ specimen: { last, time, update } }: { specimen: Specimen }): ReactElement {
  const isTime = time !== undefined;
  const iteration = numbersIn(useSetting(ITERATION))?.[0] ?? last;
  const timeStep = useLab(({ view }) => Math.round(view.time / update.step));
  const index = clamp(isTime ? timeStep : Math.floor(iteration), 0, last);
  function moveTo(wanted: number): void {
    const next = clamp(wanted, 0, last);
    if (isTime) changeView({ time: next * update.step });
    else changeSetting(ITERATION, next === last ? '' : String(next));
  }
  const noun = isTime ? 'time step' : 'iteration';
  const reading = isTime ? `t = ${formatNumber(index * update.step)}` : `iteration ${index} of ${last}`;
  return (
    <div className="scrubber">
      <button aria-label={`Previous ${noun}`} onClick={() => moveTo(index - 1)}>
        −1
      </button>
      <input
        type="range"
        aria-label={isTime ? 'Time of the update' : 'Iteration'}
        aria-valuetext={reading}
        min={0}
        max={last}
        value={index}
        onChange={(event) => moveTo(event.target.valueAsNumber)}
      />
      <button aria-label={`Next ${noun}`} onClick={() => moveTo(index + 1)}>
        +1
      </button>
      <span className="number">{reading}</span>
    </div>
  );
}

/** Above two states: the plane of the pictures, and the node's other coordinates. */
export function SliceChoice({ specimen, chart }: { specimen: Specimen; chart: Axis[] }): ReactElement {
  const { axes, update } = specimen;
  function choose(slot: number, axis: number): void {
    changeView({ axes: axes[1 - slot] === axis ? axes.toReversed() : axes.with(slot, axis) });
  }
  return (
    <>
      {['Across', 'Up'].map((label, slot) => (
        <Choice
          key={label}
          label={label}
          value={String(axes[slot])}
          choices={chart.map(({ name }, k) => ({ value: String(k), title: plainName(name) }))}
          onChange={(axis) => choose(slot, Number(axis))}
        />
      ))}
      {chart.map(
        ({ name, min, max }, k) =>
          !axes.includes(k) && (
            <label key={k} className="setting">
              <input
                type="range"
                aria-label={`Slice at ${name}`}
                aria-valuetext={formatPoint([update.node[k]])}
                min={0}
                max={Math.round((max - min) / update.spacing[k])}
                value={Math.round((update.node[k] - min) / update.spacing[k])}
                onChange={({ target }) =>
                  lookAt(update.node.with(k, min + target.valueAsNumber * update.spacing[k]))
                }
              />
              {plainName(name)} = {formatPoint([update.node[k]])}
            </label>
          ),
      )}
    </>
  );
}
