import { type FormEvent, type ReactElement, useEffect, useState } from 'react';
import { download, fileStem } from '../export/download';
import { openScenario, useLab } from '../state/store';
import { Dialog } from '../widgets/dialog';
import './library.css';
import { deleteSaved, isSaved, listSaved, save, type Saved } from './saved';
import { StorageFailure } from './storage';
import { lastUnfinished, resume, type Unfinished } from './unfinished';

interface Shelf {
  saved: Saved[];
  unfinished?: Unfinished;
  fault?: string;
}

function messageOf(error: unknown): string {
  if (error instanceof StorageFailure) return error.message;
  throw error;
}

function readShelf(): Shelf {
  try {
    return { saved: listSaved(), unfinished: lastUnfinished() };
  } catch (error) {
    return { saved: [], fault: `${messageOf(error)} Copy the link or save a file instead.` };
  }
}

function Entry({ entry, onDelete }: { entry: Saved; onDelete(): void }): ReactElement {
  const { name, text, scenario, savedAt, fault } = entry;
  const [isAsking, setAsking] = useState(false);
  const date = savedAt?.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <li>
      <button className="choice" disabled={!scenario} onClick={() => scenario && openScenario(scenario)}>
        <strong>{name}</strong>
        <span>{fault ? `Cannot be opened. ${fault} It is kept as it is.` : date}</span>
      </button>
      {fault && (
        <button onClick={() => download(`${fileStem(name)}.txt`, text, 'text/plain')}>Download</button>
      )}
      <button
        className={isAsking ? 'danger' : 'quiet'}
        aria-label={`${isAsking ? 'Really delete' : 'Delete'} ${name}`}
        onClick={() => (isAsking ? onDelete() : setAsking(true))}
        onBlur={() => setAsking(false)}
      >
        {isAsking ? 'Really delete' : 'Delete'}
      </button>
    </li>
  );
}

export function Library({ onClose }: { onClose(): void }): ReactElement {
  const scenario = useLab((state) => state.scenario);
  const [shelf, setShelf] = useState(readShelf);
  const [typedName, setName] = useState(scenario?.title ?? '');
  const [answer, setAnswer] = useState('');
  useEffect(() => {
    const refresh = (): void => setShelf(readShelf());
    addEventListener('storage', refresh);
    return () => removeEventListener('storage', refresh);
  }, []);
  const name = typedName.trim();
  const replaces = shelf.saved.some((entry) => entry.name === name);

  function change(work: () => string, failure: string): void {
    try {
      setAnswer(work());
      setShelf(readShelf());
    } catch (error) {
      setAnswer('');
      setShelf({ ...readShelf(), fault: `${messageOf(error)} ${failure}` });
    }
  }
  function submit(event: FormEvent): void {
    event.preventDefault();
    change(() => {
      if (!replaces && isSaved(name))
        return `Another tab has just saved “${name}”. Replace it, or choose another name.`;
      if (scenario) save(name, scenario);
      return `Saved as “${name}”.`;
    }, 'The problem was not saved. Copy the link or save a file instead.');
  }
  function remove(gone: string): void {
    change(() => {
      deleteSaved(gone);
      return `Deleted “${gone}”.`;
    }, 'Nothing was deleted.');
  }

  const { saved, unfinished, fault } = shelf;
  const isOnScreen = JSON.stringify(unfinished?.scenario) === JSON.stringify(scenario);
  return (
    <Dialog title="My problems" narrow onClose={onClose}>
      <div className="library">
        <form onSubmit={submit}>
          <input
            type="text"
            aria-label="Name to save under"
            placeholder="A name for this problem"
            value={typedName}
            onChange={({ target }) => setName(target.value)}
          />
          <button className="primary" disabled={name === ''}>
            {replaces ? 'Replace' : 'Save'}
          </button>
        </form>
        {fault && (
          <p role="alert" className="caution">
            {fault}
          </p>
        )}
        <p aria-live="polite">{answer || 'Problems are kept in this browser only.'}</p>
        <ul>
          {unfinished && !isOnScreen && (
            <li>
              <button className="choice" onClick={() => resume(unfinished)}>
                <strong>Continue the last edit</strong>
                <span>{unfinished.scenario.title || 'Untitled problem'}</span>
              </button>
            </li>
          )}
          {saved.map((entry) => (
            <Entry key={entry.name} entry={entry} onDelete={() => remove(entry.name)} />
          ))}
        </ul>
      </div>
    </Dialog>
  );
}
