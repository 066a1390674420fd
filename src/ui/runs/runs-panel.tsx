import { type ReactElement, useState } from 'react';
import { findMethod } from '../../methods/registry';
import type { Scenario } from '../../scenario/document';
import { LIMITS } from '../../scenario/limits';
import { setField } from '../state/edit';
import { useEditor } from '../state/editor';
import { changeView, useLab } from '../state/store';
import { Icon } from '../widgets/icon';
import { MethodPicker } from './method-picker';
import { OptionsForm } from './options-form';
import { Proposal } from './proposal';
import { ReductionForm } from './reduction-form';
import { Swatch } from './run-tag';
import './runs.css';
import { methodTitle } from './titles';

export function RunsPanel({ scenario }: { scenario: Scenario }): ReactElement {
  const { runs } = scenario;
  /** The run whose method is being chosen; one past the last adds a run. */
  const [picking, setPicking] = useState<number>();

  function pick(run: number, method: string, isPaired = false): void {
    changeView({ run });
    const reduction = isPaired ? runs[run]?.reduction : undefined;
    if (runs[run]?.method !== method || reduction !== runs[run].reduction) {
      setField(['runs', run], { method, ...(reduction && { reduction }) });
    }
    useEditor.setState({ proposing: false });
  }

  function remove(run: number): void {
    const inView = useLab.getState().view.run;
    setField(['runs'], runs.toSpliced(run, 1));
    if (inView >= run) changeView({ run: Math.max(0, inView - 1) });
  }

  return (
    <section className="statement">
      <h3>{runs.length > 1 ? 'Methods' : 'Method'}</h3>
      <ul className="runs">
        {runs.map(({ method: id }, run) => {
          const method = findMethod(id);
          const title = methodTitle(id);
          return (
            <li key={run}>
              <div className="run-head">
                <button
                  className="method"
                  aria-haspopup="dialog"
                  aria-label={`Method: ${title}`}
                  onClick={() => setPicking(run)}
                >
                  <Swatch run={run} />
                  <span>{title}</span>
                  <Icon name="down" />
                </button>
                {runs.length > 1 && (
                  <button
                    className="quiet"
                    aria-label={`Remove ${title}`}
                    title="Remove"
                    onClick={() => remove(run)}
                  >
                    <Icon name="close" />
                  </button>
                )}
              </div>
              {method && <ReductionForm run={run} method={method} />}
              {method && <OptionsForm run={run} method={method} />}
            </li>
          );
        })}
      </ul>
      <Proposal scenario={scenario} onPick={pick} />
      <button
        className="quiet"
        aria-haspopup="dialog"
        disabled={runs.length >= LIMITS.runs}
        onClick={() => setPicking(runs.length)}
      >
        <Icon name="plus" />
        Add a method
      </button>
      {picking !== undefined && (
        <MethodPicker
          run={picking}
          current={runs[picking]?.method}
          onPick={(id) => pick(picking, id, true)}
          onClose={() => setPicking(undefined)}
        />
      )}
    </section>
  );
}
