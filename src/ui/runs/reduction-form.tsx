import { type ReactElement, useId } from 'react';
import type { Method } from '../../methods/method';
import { BASIS_NAMES } from '../../methods/reduction/recipe';
import { BASES } from '../../scenario/document';
import { fieldName } from '../../scenario/input-error';
import { numberOrText, setField } from '../state/edit';
import { useIsInvalid } from '../state/selectors';
import { useLab } from '../state/store';
import { TextField } from '../widgets/text-field';

/** A problem with fewer states gains nothing from modes. */
const FEWEST_STATES = 4;

function Setting({
  run,
  name,
  title,
}: {
  run: number;
  name: 'modes' | 'margin';
  title: string;
}): ReactElement {
  const id = useId();
  const path = ['runs', run, 'reduction', name];
  const given = useLab(({ scenario }) => scenario?.runs[run]?.reduction?.[name]);
  const fitted = useLab(({ result }) => result?.summary.reductions?.[run]?.[name]);
  return (
    <div className="option">
      <label htmlFor={id}>{title}</label>
      <TextField
        id={id}
        value={String(given ?? '')}
        aria-invalid={useIsInvalid(path)}
        draftKey={fieldName(path)}
        placeholder={given === undefined && fitted !== undefined ? `auto: ${fitted}` : 'auto'}
        onCommit={(typed) => setField(path, typed.trim() === '' ? undefined : numberOrText(typed))}
      />
    </div>
  );
}

/** Pairs the run's method with a basis. */
export function ReductionForm({ run, method }: { run: number; method: Method }): ReactElement | null {
  const id = useId();
  const reduction = useLab(({ scenario }) => scenario?.runs[run]?.reduction);
  const isLarge = useLab(
    ({ result }) => !!result && (!!result.summary.field || result.summary.states.length >= FEWEST_STATES),
  );
  if (!reduction && (!isLarge || method.family === 'Model reduction' || method.family === 'Baseline'))
    return null;
  const choose = (basis: string): void =>
    setField(['runs', run, 'reduction'], basis ? { ...reduction, basis } : undefined);
  return (
    <div className="reduction">
      <div className="option">
        <label htmlFor={id}>Solve on</label>
        <select
          id={id}
          value={reduction ? (reduction.basis ?? 'pod') : ''}
          onChange={(event) => choose(event.target.value)}
        >
          <option value="">the full model</option>
          {BASES.map((basis) => (
            <option key={basis} value={basis}>
              {BASIS_NAMES[basis]} modes
            </option>
          ))}
        </select>
      </div>
      {reduction && <Setting run={run} name="modes" title="Modes" />}
      {reduction && <Setting run={run} name="margin" title="Margin of the box" />}
    </div>
  );
}
