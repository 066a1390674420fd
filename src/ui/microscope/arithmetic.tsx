import type { ReactElement } from 'react';
import type { Trial } from '../../methods/lens';
import { confine } from '../../numerics/axis';
import type { Specimen } from '../../study/microscope';
import type { StudySummary } from '../../study/results';
import { formatNumber, plainName } from '../widgets/format';
import { Tex } from '../widgets/tex';
import { tryControl } from './settings';
import { DIGITS, filledTex, formatPoint, outcomeOf, remarksOn, schemeTex, weighty } from './words';

interface Props {
  specimen: Specimen;
  trial: Trial;
  summary: StudySummary;
  method: string;
}

function Corners({ specimen: { update }, trial }: Pick<Props, 'specimen' | 'trial'>): ReactElement {
  return (
    <div className="table-box">
      <table aria-label="Corners of the foot’s cell">
        <thead>
          <tr>
            <th>
              corner <Tex tex="x_j" />
            </th>
            <th>
              weight <Tex tex="w_j" />
            </th>
            <th>value</th>
          </tr>
        </thead>
        <tbody>
          {weighty(trial).map(({ point, weight, value }, c) => (
            <tr key={c}>
              <td>{formatPoint(point.map((x, k) => confine(update.axes[k], x)))}</td>
              <td>{formatNumber(weight, DIGITS)}</td>
              <td>{formatNumber(value, DIGITS)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** The formula, and the same with the numbers of the best control or of a tried one. */
export function Arithmetic({ specimen, trial, summary, method }: Props): ReactElement {
  const { update } = specimen;
  const [scheme, foot] = schemeTex(update, summary);
  return (
    <section className="panel arithmetic" aria-label="The update in numbers">
      <div>
        <p className="formula">
          <Tex tex={scheme} />{' '}
          <span>
            where <Tex tex={foot} />
          </span>
        </p>
        <p>
          At <i>x</i> = {formatPoint(update.node)}, the {update.tried ? 'tried' : 'best'} control <i>u</i> ={' '}
          {formatPoint(trial.control)} has its foot at {formatPoint(trial.foot)} and gives
        </p>
        <p className="formula">
          {filledTex(update, trial, summary).map((stage, k) => (
            <Tex key={k} tex={stage} />
          ))}
        </p>
        <div className="settings">
          {update.controlRanges.map(({ name, min, max }, j) => (
            <label key={j} className="setting">
              Try {plainName(name)}
              <input
                type="range"
                min={min}
                max={max}
                step={(max - min) / 100}
                value={trial.control[j]}
                onChange={(event) => tryControl(trial.control.with(j, event.target.valueAsNumber))}
              />
            </label>
          ))}
          {update.tried && <button onClick={() => tryControl()}>Back to the best</button>}
        </div>
        <p className="finding">{outcomeOf(specimen, method)}</p>
        {remarksOn(update, trial, summary).map((remark) => (
          <p key={remark} className="remark">
            {remark}
          </p>
        ))}
      </div>
      {!trial.outside && <Corners specimen={specimen} trial={trial} />}
    </section>
  );
}
