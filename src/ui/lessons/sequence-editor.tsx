import type { ReactElement } from 'react';
import { type Sequence, SEQUENCE_LIMITS, writeSequenceFile } from '../../catalog/lessons/sequence';
import { download, fileStem } from '../export/download';
import { openFile } from '../share/files';
import { changeView, isCurrent, useLab } from '../state/store';
import { Icon } from '../widgets/icon';
import { CopyButton } from './copy-button';
import { addPresentScreen, changeSequence, presentScreen, useDraftSequence } from './draft';
import { sequenceLink } from './pairs';
import { Prose } from './prose';

function StepEditor({ sequence, index }: { sequence: Sequence; index: number }): ReactElement {
  const { steps } = sequence;
  const step = steps[index];
  const name = `step ${index + 1}`;
  const others = steps.toSpliced(index, 1);
  const move = (by: number): void => changeSequence({ steps: others.toSpliced(index + by, 0, step) });
  const replace = (screen = step.screen): void =>
    changeSequence({ steps: steps.with(index, { ...step, screen }) }, sequence);
  return (
    <li>
      <textarea
        aria-label={`Caption of ${name}`}
        rows={2}
        value={step.caption}
        onChange={({ target }) =>
          changeSequence({ steps: steps.with(index, { ...step, caption: target.value }) })
        }
      />
      {step.caption.includes('$') && (
        <p>
          <Prose text={step.caption} />
        </p>
      )}
      <div className="button-row">
        <button aria-label={`Show ${name}`} onClick={() => location.assign(sequenceLink(sequence, index))}>
          Show
        </button>
        <button aria-label={`Move ${name} up`} disabled={index === 0} onClick={() => move(-1)}>
          Up
        </button>
        <button aria-label={`Move ${name} down`} disabled={index === others.length} onClick={() => move(1)}>
          Down
        </button>
        <button
          aria-label={`Use the present screen for ${name}`}
          disabled={!useLab(isCurrent)}
          onClick={() => replace(presentScreen())}
        >
          Use the present screen
        </button>
        <button aria-label={`Remove ${name}`} onClick={() => changeSequence({ steps: others }, sequence)}>
          Remove
        </button>
      </div>
    </li>
  );
}

function collect(): void {
  useDraftSequence.setState({ collecting: true });
  changeView({ page: 'solve' });
}

export function SequenceEditor(): ReactElement {
  const { sequence, undone, fault } = useDraftSequence();
  const { title, steps } = sequence;
  const save = (): void =>
    download(`${fileStem(title, 'sequence')}.json`, writeSequenceFile(sequence), 'application/json');
  return (
    <section className="lesson sequence-editor" aria-label="Your own sequence">
      <h2>Your own sequence</h2>
      <p className="veil-note">
        Collect screens for a lecture, give each a caption, and hand them out as one link or file. Put
        mathematics between dollar signs. This browser keeps your work.
      </p>
      <label>
        Title{' '}
        <input
          type="text"
          maxLength={SEQUENCE_LIMITS.title}
          value={title}
          onChange={({ target }) => changeSequence({ title: target.value })}
        />
      </label>
      <ol>
        {steps.map((_, index) => (
          <StepEditor key={index} sequence={sequence} index={index} />
        ))}
      </ol>
      {fault && (
        <p role="alert" className="mistaken">
          {fault}
        </p>
      )}
      <div className="button-row">
        <button className="primary" disabled={!useLab(isCurrent)} onClick={addPresentScreen}>
          <Icon name="plus" />
          Add the present screen
        </button>
        <button onClick={collect}>Collect as I go</button>
        {undone && <button onClick={() => changeSequence(undone)}>Take that back</button>}
        {steps.length > 0 && (
          <>
            <CopyButton fragment={sequenceLink(sequence, 0)} label="Copy its link" />
            <button onClick={save}>
              <Icon name="download" />
              Save as a file
            </button>
            <button onClick={() => changeSequence({ title: '', steps: [] }, sequence)}>Clear</button>
          </>
        )}
      </div>
      <label className="veil-note">
        Open a saved sequence{' '}
        <input
          type="file"
          accept=".json,application/json"
          onChange={({ target }) => {
            if (target.files?.[0]) void openFile(target.files[0]).then(() => (target.value = ''));
          }}
        />
      </label>
    </section>
  );
}
