import { type ReactElement, type SyntheticEvent, useId, useMemo, useState } from 'react';
import type { Problem } from '../../scenario/document';
import { fieldName, type FieldPath } from '../../scenario/input-error';
import { LIMITS } from '../../scenario/limits';
import { startsWithPath, withValue } from '../state/edit';
import { useDraft } from '../state/editor';
import { useLab } from '../state/store';
import { Tex } from '../widgets/tex';
import { TextField } from '../widgets/text-field';
import { FieldNote } from './field-note';
import { readingOf } from './reading';
import { Repairs } from './repairs';
import { unknownNames } from './structure';

interface Props {
  problem: Problem;
  path: FieldPath;
  label: string;
  value: string;
  /** TeX for an empty field, if it may be empty. */
  absent?: string;
  onType(): void;
  onCommit(text: string): void;
  onDone(byKey: boolean): void;
}

/** The formula as it would be if its unknown names were parameters. */
function hopefulTex(problem: Problem, path: FieldPath, text: string): string | undefined {
  const declared = unknownNames(problem, path, text).reduce(
    (known, name) => withValue(known, ['parameters', name], 1),
    problem,
  );
  return readingOf(declared, path, text).value?.tex;
}

/** A formula as text: typeset as it is typed, or underlined where it is at fault. */
export function FormulaField({ problem, path, label, value, absent, ...on }: Props): ReactElement {
  const id = useId();
  const key = fieldName(path);
  const text = useDraft(key) ?? value;
  const refusal = useLab(({ issues, pending }) =>
    pending ? undefined : issues.find((issue) => startsWithPath(issue.path, path)),
  );
  const pathText = JSON.stringify(path);
  const reading = useMemo(
    () =>
      absent !== undefined && text.trim() === ''
        ? { value: { tex: absent, remark: undefined } }
        : readingOf(problem, JSON.parse(pathText), text),
    [problem, pathText, text, absent],
  );
  const tex = useMemo(
    () => reading.value?.tex ?? hopefulTex(problem, JSON.parse(pathText), text),
    [reading, problem, pathText, text],
  );
  const issue = reading.issue ?? (text === value ? refusal : undefined);
  const span = issue?.span;

  const [isActive, setActive] = useState(false);
  const [scroll, setScroll] = useState(0);
  const follow = ({ currentTarget }: SyntheticEvent<HTMLInputElement>): void =>
    setScroll(currentTarget.scrollLeft);
  return (
    <>
      {isActive && (
        <FieldNote id={id}>
          {tex && <Tex tex={tex} />}
          {reading.value?.remark && <small>{reading.value.remark}</small>}
          {issue && <span className="fault">{issue.message}</span>}
          {issue && <Repairs issue={issue} text={text} onRepair={() => on.onDone(true)} />}
        </FieldNote>
      )}
      <span className="formula-field">
        <TextField
          aria-label={label}
          aria-invalid={issue !== undefined}
          aria-describedby={isActive ? id : undefined}
          draftKey={key}
          value={value}
          onInput={on.onType}
          onFocus={() => setActive(true)}
          onBlurCapture={() => setActive(false)}
          onScroll={follow}
          onCommit={(typed) => typed.length <= LIMITS.formulaLength && on.onCommit(typed)}
          onDone={on.onDone}
        />
        {span && (
          <span className="underline" aria-hidden="true">
            <span style={{ marginLeft: -scroll }}>
              {text.slice(0, span.start)}
              <mark>{text.slice(span.start, span.end) || ' '}</mark>
            </span>
          </span>
        )}
      </span>
    </>
  );
}
