import { type ReactElement, useState } from 'react';
import { Dialog } from '../widgets/dialog';
import { formatNumber } from '../widgets/format';
import { type Dataset, rowsOf, summarise } from './dataset';
import type { PlotData } from './plot-data';

const PAGE_ROWS = 200;

function Rows({ dataset }: { dataset: Dataset }): ReactElement {
  const { columns, count, row } = rowsOf(dataset);
  const [first, setFirst] = useState(0);
  const end = Math.min(count, first + PAGE_ROWS);
  return (
    <>
      <div className="table-box" tabIndex={0} role="group" aria-label="Rows" key={first}>
        <table aria-label={dataset.name}>
          <thead>
            <tr>
              {columns.map((name, k) => (
                <th key={k} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {Array.from({ length: end - first }, (_, i) => (
              <tr key={i}>
                {row(first + i).map((cell, k) => (
                  <td key={k}>{typeof cell === 'number' ? formatNumber(cell, 5) : cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {count > PAGE_ROWS && (
        <label className="pager">
          Rows {first + 1} to {end} of {count}
          <input
            type="range"
            max={Math.ceil(count / PAGE_ROWS) - 1}
            value={first / PAGE_ROWS}
            onChange={({ target }) => setFirst(target.valueAsNumber * PAGE_ROWS)}
          />
        </label>
      )}
    </>
  );
}

interface Props {
  title: string;
  description: string;
  data: PlotData;
  onClose(): void;
}

/** A plot in words and numbers, as it was when the dialog opened. */
export function DataDialog({ title, description, data, onClose }: Props): ReactElement {
  const [datasets] = useState(() => data.read());
  const [index, setIndex] = useState(0);
  const dataset = datasets.at(index);
  return (
    <Dialog title={`${title}: data`} narrow onClose={onClose}>
      <div className="plot-data">
        <p className="hint">{description}</p>
        {datasets.length > 1 && (
          <select aria-label="Series" onChange={({ target }) => setIndex(target.selectedIndex)}>
            {datasets.map(({ name }, k) => (
              <option key={k}>{name}</option>
            ))}
          </select>
        )}
        <p aria-live="polite">{dataset ? summarise(dataset) : 'Nothing is plotted yet.'}</p>
        {dataset && <Rows key={index} dataset={dataset} />}
      </div>
    </Dialog>
  );
}
