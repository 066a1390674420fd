import { type ReactElement, useState } from 'react';
import { methodTitle } from '../runs/titles';
import { client } from '../solver/connection';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { isCurrent, useLab } from '../state/store';
import { messageOf } from '../../scenario/input-error';
import { problemToLatex } from '../../scenario/latex';
import { sliceCsv, trajectoryCsv } from '../../study/export/csv';
import { Dialog } from '../widgets/dialog';
import { cardToPng, cardToSvg } from './card-to-svg';
import { download, fileStem } from './download';

const LANGUAGES = { python: 'Python', matlab: 'MATLAB / Octave', c: 'C' } as const;

interface RowProps {
  name: string;
  /** Why there is nothing to save. */
  missing?: string | false;
  formats: Record<string, () => void | Promise<void>>;
}

function Row({ name, missing, formats }: RowProps): ReactElement {
  const [failure, setFailure] = useState<string>();
  async function run(save: RowProps['formats'][string]): Promise<void> {
    setFailure(undefined);
    try {
      await save();
    } catch (error) {
      setFailure(messageOf(error));
    }
  }
  return (
    <li className="export-row">
      <span>{name}</span>
      {missing ? (
        <span className="hint">{missing}</span>
      ) : (
        Object.entries(formats).map(([format, save]) => (
          <button key={format} aria-label={`${name} as ${format}`} onClick={() => void run(save)}>
            {format}
          </button>
        ))
      )}
      {failure && <p role="alert">{failure}</p>}
    </li>
  );
}

function Downloads({ result }: { result: Result }): ReactElement {
  const run = useRunInView(result);
  const start = useStartInView(result);
  const { scenario, summary, job } = result;
  const state = result.states[run];
  const flight = result.flights[run]?.[start];
  const named = (what: string, extension: string): string => `${fileStem(scenario.title, what)}.${extension}`;
  const unfinished =
    state?.status !== 'converged' && state?.status !== 'not-converged' && 'This run has no result yet.';
  const cards = [...document.querySelectorAll<HTMLElement>('main .card')].filter(
    (card) => card.offsetWidth > 0 && card.querySelector('svg:not(.icon)'),
  );

  async function saveValues(): Promise<void> {
    const picture = await client.call((session) => session.finestPicture(job.id));
    if (!picture) throw new Error('The solution is no longer there. Solve again.');
    const axes = picture.axes.map((k) => picture.chart[k]);
    download(named('value', 'csv'), sliceCsv(axes, summary.controls, picture), 'text/csv');
  }

  async function saveController(language: keyof typeof LANGUAGES): Promise<void> {
    const { file, refusal } =
      (await client.call((session) => session.exportController(job.id, run, language))) ?? {};
    if (!file) throw new Error(refusal ?? 'The solution is no longer there. Solve again.');
    download(file.fileName, file.code);
  }

  const languages = Object.keys(LANGUAGES) as (keyof typeof LANGUAGES)[];
  return (
    <>
      <h3>{state ? methodTitle(state.method) : 'Results'}</h3>
      {state?.status === 'not-converged' && <p className="hint">This run did not converge.</p>}
      <ul>
        <Row
          name="Controller"
          missing={
            unfinished || (!state.exportable && 'This method has no controller to export for this problem.')
          }
          formats={Object.fromEntries(
            languages.map((language) => [LANGUAGES[language], () => saveController(language)]),
          )}
        />
        <Row
          name="Trajectory"
          missing={!flight && 'There is no trajectory yet.'}
          formats={{
            CSV: () =>
              flight && download(named('trajectory', 'csv'), trajectoryCsv(summary, flight), 'text/csv'),
          }}
        />
        <Row
          name={(state?.chart?.length ?? 0) > 2 ? 'V and u on the slice in view' : 'V and u'}
          missing={unfinished || (!result.picture?.value && 'This method has no value function.')}
          formats={{ CSV: saveValues }}
        />
      </ul>
      <h3>Problem</h3>
      <ul>
        <Row
          name="Equations"
          formats={{ LaTeX: () => download(named('', 'tex'), problemToLatex(scenario)) }}
        />
      </ul>
      <h3>Plots</h3>
      <ul>
        {cards.map((card, index) => {
          const name = card.ariaLabel ?? 'Plot';
          const formats = {
            SVG: async (): Promise<void> => download(named(name, 'svg'), await cardToSvg(card)),
            PNG: async (): Promise<void> => download(named(name, 'png'), await cardToPng(card)),
          };
          return <Row key={index} name={name} formats={formats} />;
        })}
      </ul>
    </>
  );
}

export default function ExportDialog({ onClose }: { onClose(): void }): ReactElement {
  const result = useLab((state) => state.result);
  const current = useLab(isCurrent);
  return (
    <Dialog title="Export" narrow onClose={onClose}>
      {result && !current && (
        <p className="hint">These are the last good results, from before your latest change.</p>
      )}
      {result ? (
        <Downloads result={result} />
      ) : (
        <p>There is nothing to export until the problem can be solved.</p>
      )}
    </Dialog>
  );
}
