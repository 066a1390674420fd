import type { MouseEvent, ReactElement } from 'react';
import type { Scenario } from '../../scenario/document';
import { fieldName, type InputIssue } from '../../scenario/input-error';
import { withValue } from '../state/edit';
import { setDraft } from '../state/editor';
import { changeScenario, useLab } from '../state/store';
import { addParameter, addVariable, unknownNames } from './structure';

const LONGEST_LABEL = 80;

interface Props {
  issue: InputIssue;
  /** The text at fault, which may not have been confirmed yet. */
  text: string;
  onRepair?(): void;
}

/** The likely fixes of a formula, as buttons. Each is one step of Undo. */
export function Repairs({ issue: { path, suggestion, unknownName }, text, onRepair }: Props): ReactElement {
  const problem = useLab(({ scenario }) => scenario?.problem);
  const names = problem && unknownName ? unknownNames(problem, path, text) : [];
  const takesVariables = path[1] === 'dynamics' || path[1] === 'runningCost';

  function offer(
    label: string,
    mended: string,
    declare = (scenario: Scenario): Scenario => scenario,
  ): ReactElement {
    function repair(): void {
      changeScenario((scenario) => declare(withValue(scenario, path, mended)));
      setDraft(fieldName(path), undefined);
      onRepair?.();
    }
    // The field keeps the focus, or it would close before the click arrives.
    const keepFocus = (event: MouseEvent): void => event.preventDefault();
    return (
      <button onMouseDown={keepFocus} onClick={repair}>
        {label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label}
      </button>
    );
  }
  return (
    <span className="repairs">
      {unknownName && offer(`Make ${unknownName} a parameter`, text, (s) => addParameter(s, unknownName))}
      {names.length > 1 &&
        offer(`Make ${names.join(', ')} parameters`, text, (s) =>
          names.reduce((all, name) => addParameter(all, name), s),
        )}
      {suggestion && offer(`Use ${suggestion}`, suggestion)}
      {unknownName &&
        takesVariables &&
        problem?.kind === 'ode' &&
        offer('Make it a state', text, (s) => addVariable(s, 'state', unknownName))}
      {unknownName &&
        takesVariables &&
        offer('Make it a control', text, (s) => addVariable(s, 'control', unknownName))}
    </span>
  );
}
