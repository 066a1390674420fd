import { type DragEvent, type ReactElement, useDeferredValue, useId, useMemo, useRef, useState } from 'react';
import type { Constant, Scenario } from '../../scenario/document';
import { checkFileSize } from '../../scenario/file';
import { fieldName, type FieldPath } from '../../scenario/input-error';
import { describeReading, readMatrix, writeMatrix } from '../../scenario/matrix';
import { withValue } from '../state/edit';
import { setDraft, useDraft } from '../state/editor';
import { changeScenario, useLab } from '../state/store';
import type { Placed } from './linear-matrices';
import { attempt } from './reading';

/** A larger matrix is not written out. */
const MOST_ENTRIES = 400;

interface Props {
  label: string;
  path: FieldPath;
  rows: Constant[][];
  /** By default the rows go to `path`. */
  place?(scenario: Scenario, rows: Constant[][]): Placed;
}

/** Takes a whole matrix: typed, pasted, or from a file that is chosen or dropped. */
export function MatrixInput({ label, path, rows, place }: Props): ReactElement {
  const id = useId();
  const key = `matrix ${fieldName(path)}`;
  const draft = useDraft(key);
  const chooser = useRef<HTMLInputElement>(null);
  /** Holds for as long as the problem is the one it speaks of. */
  const [report, setReport] = useState<{ words: string; isFault: boolean; rows: string }>();
  const written = useMemo(() => writtenOut(rows), [rows]);
  const typed = useDeferredValue(draft);
  const preview = useMemo(() => (typed?.trim() ? attempt(() => readMatrix(typed, [])) : undefined), [typed]);

  function take(content: Uint8Array | string, source = ''): void {
    const { value: reading, issue } = attempt(() => readMatrix(content, path));
    if (issue) return refuse(source + issue.message);
    const { scenario, notes } = (place ?? placeAtPath)(useLab.getState().scenario!, reading.rows);
    changeScenario(() => scenario);
    setDraft(key, undefined);
    setReport({
      words: source + [describeReading(reading), ...notes].join(' '),
      isFault: false,
      rows: PENDING,
    });
  }
  const placeAtPath = (scenario: Scenario, read: Constant[][]): Placed => ({
    scenario: withValue(scenario, path, read),
    notes: [],
  });
  const refuse = (words: string): void => setReport({ words, isFault: true, rows: written });

  async function takeFile(file: File | undefined): Promise<void> {
    if (!file) return;
    try {
      checkFileSize(file.size);
      take(new Uint8Array(await file.arrayBuffer()), `${file.name}: `);
    } catch (error) {
      refuse(`${file.name}: ${(error as Error).message}`);
    }
  }
  function confirm(): void {
    if (draft?.trim() && draft !== written) take(draft);
    else setDraft(key, undefined);
  }
  function drop(event: DragEvent): void {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    if (event.type === 'drop') void takeFile(event.dataTransfer.files[0]);
  }

  // A report speaks of the matrix as it first shows after it was read, and goes when that changes.
  if (report?.rows === PENDING) setReport({ ...report, rows: written });
  const live = draft !== undefined &&
    preview && {
      words: preview.issue ? preview.issue.message : describeReading(preview.value),
      isFault: preview.issue !== undefined,
    };
  const shown = live || (report?.rows === written ? report : undefined);
  return (
    <div className="matrix-input" onDragOver={drop} onDrop={drop}>
      <textarea
        aria-label={label}
        aria-describedby={id}
        aria-invalid={Boolean(live && live.isFault)}
        spellCheck={false}
        rows={linesFor(draft ?? written)}
        placeholder="Paste a matrix, or drop a file"
        value={draft ?? written}
        onChange={({ target }) => setDraft(key, target.value)}
        onFocus={({ target }) => target.select()}
        onBlur={({ target }) => target !== document.activeElement && confirm()}
        onKeyDown={(event) => {
          if (event.key === 'Escape') setDraft(key, undefined);
          if (event.key !== 'Enter' || event.shiftKey) return;
          event.preventDefault();
          confirm();
        }}
      />
      <button
        aria-label={`Read ${label} from a file`}
        title="CSV or Matrix Market"
        onClick={() => chooser.current?.click()}
      >
        File…
      </button>
      <input
        ref={chooser}
        type="file"
        hidden
        onChange={({ target }) => {
          void takeFile(target.files?.[0]);
          target.value = '';
        }}
      />
      <small id={id} aria-live="polite" className={shown?.isFault ? 'fault' : undefined}>
        {shown?.words}
      </small>
    </div>
  );
}

/** About as many characters as fit on a line of the field. */
const LINE_LENGTH = 28;

const linesFor = (text: string): number =>
  Math.min(
    5,
    text.split('\n', 5).reduce((sum, line) => sum + Math.max(1, Math.ceil(line.length / LINE_LENGTH)), 0),
  );

const PENDING = 'pending';

function writtenOut(rows: Constant[][]): string {
  return rows.length * (rows[0]?.length ?? 0) > MOST_ENTRIES ? '' : writeMatrix(rows);
}
