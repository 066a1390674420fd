import { type ReactElement, useState } from 'react';
import { Library } from '../library/library';
import { useKeepingFault } from '../library/unfinished';
import { useEditor } from '../state/editor';
import { redo, undo, useHistory } from '../state/history';
import { openScenario } from '../state/store';
import { Choices, Dialog } from '../widgets/dialog';
import { Icon } from '../widgets/icon';
import { type Blank, BLANKS } from './blank';
import { useEditing } from './controls';
import './editor.css';

function begin({ scenario }: Blank): void {
  openScenario(structuredClone(scenario));
  useEditor.setState({ editing: true, proposing: true });
}

export function Toolbar(): ReactElement {
  const [dialog, setDialog] = useState<'new' | 'saved'>();
  const close = (): void => setDialog(undefined);
  const editing = useEditing();
  const { past, future } = useHistory();
  const fault = useKeepingFault((state) => state.fault);
  return (
    <>
      <div className="toolbar" role="group" aria-label="Editor">
        <button aria-haspopup="dialog" aria-label="New problem" onClick={() => setDialog('new')}>
          <Icon name="plus" />
          New
        </button>
        <button
          aria-pressed={editing}
          title="Add, remove and rename the parts of the problem"
          onClick={() => useEditor.setState({ editing: !editing })}
        >
          <Icon name="pencil" />
          Edit
        </button>
        <button aria-haspopup="dialog" onClick={() => setDialog('saved')}>
          My problems
        </button>
        <button
          className="quiet"
          aria-label="Undo"
          title="Undo (Ctrl+Z)"
          disabled={past.length === 0}
          onClick={undo}
        >
          <Icon name="undo" />
        </button>
        <button
          className="quiet"
          aria-label="Redo"
          title="Redo (Ctrl+Shift+Z)"
          disabled={future.length === 0}
          onClick={redo}
        >
          <Icon name="redo" />
        </button>
        {fault && (
          <p role="alert" className="caution">
            {fault} What you type may not survive a reload: copy the link or save a file.
          </p>
        )}
      </div>
      {dialog === 'new' && (
        <Dialog title="New problem" narrow onClose={close}>
          <Choices items={BLANKS} groupOf={() => 'Start from blank'}>
            {(blank) => (
              <li key={blank.title}>
                <button className="choice" onClick={() => begin(blank)}>
                  <strong>{blank.title}</strong>
                  <span>{blank.description}</span>
                </button>
              </li>
            )}
          </Choices>
        </Dialog>
      )}
      {dialog === 'saved' && <Library onClose={close} />}
    </>
  );
}
