import { type CSSProperties, type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { fieldName, type FieldPath } from '../../scenario/input-error';
import { isCondition } from '../../scenario/notation';
import { FormulaField } from '../editor/formula-field';
import { readingOf } from '../editor/reading';
import { numberOrText, setField, valueAt } from '../state/edit';
import { useDraft } from '../state/editor';
import { useIsInvalid } from '../state/selectors';
import { useLab } from '../state/store';
import { Tex } from '../widgets/tex';

interface Props {
  /** From the scenario's root. */
  path: FieldPath;
  label: string;
  /** TeX for an optional field that is absent. Clearing the text of such a field removes it. */
  absent?: string;
  /** A formula's text field takes the whole line. */
  wide?: boolean;
  /** Takes the place of writing the value to `path`. */
  onCommit?(value: string | number | undefined): void;
}

/** Below this share of its size a formula scrolls instead. */
const SMALLEST_TYPE = 0.72;

/** KaTeX breaks lines only between terms, so one long term may need smaller type. */
function shrinkToFit(box: HTMLElement, isText: boolean): void {
  box.style.fontSize = '';
  if (isText || box.scrollWidth <= box.clientWidth) return;
  box.style.fontSize = `${Math.max(SMALLEST_TYPE, (0.97 * box.clientWidth) / box.scrollWidth)}em`;
}

/** One field of the scenario as typeset mathematics, which a click turns into a text field. */
export function Editable({ path, label, absent, wide = false, onCommit }: Props): ReactElement {
  const value = useLab(({ scenario }) => valueAt(scenario, path)) as string | number | undefined;
  const problem = useLab(({ scenario }) => scenario?.problem)!;
  const draft = useDraft(fieldName(path));
  const isInvalid = useIsInvalid(path);
  const [mode, setMode] = useState<'reading' | 'opening' | 'editing' | 'returning'>('reading');
  const pathText = JSON.stringify(path);
  const tex = useMemo(
    () => (value === undefined ? absent : readingOf(problem, JSON.parse(pathText), value).value?.tex),
    [problem, pathText, value, absent],
  );

  // After Enter or Escape the focus stays on this field, whichever form it then takes.
  const box = useRef<HTMLSpanElement>(null);
  const isText =
    mode === 'opening' || mode === 'editing' || draft !== undefined || isInvalid || tex === undefined;
  useEffect(() => {
    const field = box.current?.querySelector<HTMLElement>(':scope > button, input');
    if (mode === 'opening' || (mode === 'returning' && document.activeElement === document.body))
      field?.focus();
    if (mode === 'opening' && field instanceof HTMLInputElement) field.select();
  }, [mode, isText]);

  useEffect(() => {
    if (wide && tex !== undefined)
      void document.fonts.ready.then(() => box.current && shrinkToFit(box.current, isText));
  }, [wide, tex, isText]);

  function commit(text: string): void {
    const isCleared = absent !== undefined && text.trim() === '';
    // The scenario holds a condition as text, even if a number was typed.
    const typed = isCleared ? undefined : isCondition(path) ? text : numberOrText(text);
    if (onCommit) onCommit(typed);
    else setField(path, typed);
  }
  const text = String(value ?? '');
  return (
    <span
      ref={box}
      className={wide ? 'editable wide' : 'editable'}
      style={{ '--length': (draft ?? text).length } as CSSProperties}
    >
      {isText ? (
        <FormulaField
          problem={problem}
          path={path}
          label={label}
          value={text}
          absent={absent}
          onCommit={commit}
          onDone={(byKey) => setMode(byKey ? 'returning' : 'reading')}
          onType={() => setMode('editing')}
        />
      ) : (
        <button
          aria-label={`Edit ${label}: ${text || 'not set'}`}
          title="Click to edit"
          onClick={() => setMode('opening')}
        >
          <Tex tex={tex} />
        </button>
      )}
    </span>
  );
}
