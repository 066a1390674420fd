import { type CSSProperties, type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { toTex } from '../../formula/tex';
import type { Expr } from '../../formula/tree';
import type { Problem } from '../../scenario/document';
import { type FieldPath, InputError } from '../../scenario/input-error';
import { readField } from '../../scenario/scope';
import { numberOrText, setField, valueAt } from '../state/edit';
import { useIsInvalid } from '../state/selectors';
import { useLab } from '../state/store';
import { Tex } from '../widgets/tex';
import { TextField } from '../widgets/text-field';

interface Props {
  /** From the scenario's root. */
  path: FieldPath;
  label: string;
  /** TeX for an optional field that is absent. Clearing the text of such a field removes it. */
  absent?: string;
  /** A formula's text field takes the whole line. */
  wide?: boolean;
}

/** Undefined while the text cannot be read. */
export function tryReading(problem: Problem, path: FieldPath, value: string | number): Expr | undefined {
  try {
    return readField(problem, path, value);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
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
export function Editable({ path, label, absent, wide = false }: Props): ReactElement {
  const value = useLab(({ scenario }) => valueAt(scenario, path)) as string | number | undefined;
  const problem = useLab(({ scenario }) => scenario?.problem);
  const isInvalid = useIsInvalid(path);
  const [mode, setMode] = useState<'reading' | 'editing' | 'returning'>('reading');
  const pathText = JSON.stringify(path);
  const tex = useMemo(() => {
    if (value === undefined || !problem) return absent;
    const expr = tryReading(problem, JSON.parse(pathText), value);
    return expr && toTex(expr);
  }, [problem, pathText, value, absent]);

  // After Enter or Escape the focus stays on this field, whichever form it then takes.
  const box = useRef<HTMLSpanElement>(null);
  const isText = mode === 'editing' || isInvalid || tex === undefined;
  useEffect(() => {
    const isFree = document.activeElement === document.body;
    if (mode === 'editing' || (mode === 'returning' && isFree)) {
      box.current?.querySelector<HTMLElement>('input, button')?.focus();
    }
  }, [mode, isText]);

  useEffect(() => {
    if (wide && tex !== undefined)
      void document.fonts.ready.then(() => box.current && shrinkToFit(box.current, isText));
  }, [wide, tex, isText]);

  function commit(text: string): void {
    setField(path, absent !== undefined && text.trim() === '' ? undefined : numberOrText(text));
  }
  const text = String(value ?? '');
  return (
    <span
      ref={box}
      className={wide ? 'editable wide' : 'editable'}
      style={{ '--length': text.length } as CSSProperties}
    >
      {isText ? (
        <TextField
          aria-label={label}
          aria-invalid={isInvalid}
          value={text}
          onCommit={commit}
          onDone={(byKey) => setMode(byKey ? 'returning' : 'reading')}
        />
      ) : (
        <button
          aria-label={`Edit ${label}: ${text || 'not set'}`}
          title="Click to edit"
          onClick={() => setMode('editing')}
        >
          <Tex tex={tex} />
        </button>
      )}
    </span>
  );
}
