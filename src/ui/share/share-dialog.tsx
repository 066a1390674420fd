import { type ReactElement, useRef, useState } from 'react';
import { currentLink } from '../link/address-bar';
import { useIsKept } from '../offline/connect';
import { plotsOnPage } from '../room/full-screen';
import { DEFAULT_ROOM, type Room } from '../room/room';
import { isCurrent, useLab } from '../state/store';
import { Dialog } from '../widgets/dialog';
import { EmbedChoices } from './embed-choices';
import { openFile, saveFile } from './files';
import { QrCode } from './qr-code';

/** One row of plots fits the frame's height. */
const EMBEDDED_PLOTS = 3;

function embedCode(link: string, title = 'Bellman Lab'): string {
  const quoted = (text: string): string =>
    `"${text.replace(/[&"<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"`;
  return `<iframe src=${quoted(link)} title=${quoted(title)} width="100%" height="720" style="border: 0" allow="clipboard-write; fullscreen" loading="lazy"></iframe>`;
}

function Copyable({ label, text }: { label: string; text: string }): ReactElement {
  const field = useRef<HTMLInputElement>(null);
  const [answer, setAnswer] = useState<string>();
  async function copy(): Promise<void> {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(text);
      setAnswer('Copied.');
    } catch {
      setAnswer('The browser keeps its clipboard closed. The text is selected: copy it with the keyboard.');
    }
  }
  return (
    <div className="copyable">
      <h3>{label}</h3>
      <input
        ref={field}
        type="text"
        readOnly
        aria-label={label}
        value={text}
        onFocus={({ target }) => target.select()}
      />
      <button aria-label={`Copy the ${label.toLowerCase()}`} onClick={() => void copy()}>
        Copy
      </button>
      <p className="hint" aria-live="polite">
        {answer}
      </p>
    </div>
  );
}

export default function ShareDialog({ onClose }: { onClose(): void }): ReactElement {
  const title = useLab(({ scenario }) => scenario?.title);
  const isUsable = useLab((state) => isCurrent(state) || state.pending);
  const link = useLab(() => currentLink());
  const [embedded, setEmbedded] = useState<Room>(() => ({
    ...DEFAULT_ROOM,
    mode: 'embed',
    plots: plotsOnPage()
      .slice(0, EMBEDDED_PLOTS)
      .map(({ id }) => id),
  }));
  const embeddedLink = useLab(() => currentLink(embedded));
  const isKept = useIsKept();
  const chooser = useRef<HTMLInputElement>(null);
  return (
    <Dialog title="Share" onClose={onClose}>
      <div className="share">
        <QrCode link={link} />
        <div>
          <p>
            The link holds the whole problem and its options. Nothing is stored on a server.
            {isKept && ' This browser has kept Bellman Lab, and opens it without a network.'}
          </p>
          {!isUsable && (
            <p className="hint">Your latest change needs mending, so this links to the last good problem.</p>
          )}
          <Copyable label="Link" text={link} />
          <Copyable label="Embed code" text={embedCode(embeddedLink, title)} />
          <EmbedChoices room={embedded} onChange={setEmbedded} />
          <h3>File</h3>
          <div className="export-row">
            <button onClick={saveFile}>Save file</button>
            <button onClick={() => chooser.current?.click()}>Open file…</button>
            <span className="hint">or drop one on the page</span>
          </div>
          <input
            ref={chooser}
            type="file"
            hidden
            aria-label="Scenario file"
            onChange={({ target }) => {
              if (target.files?.[0]) void openFile(target.files[0]).then(onClose);
            }}
          />
        </div>
      </div>
    </Dialog>
  );
}
