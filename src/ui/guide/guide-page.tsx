import { type ReactElement, useState } from 'react';
import type { Method } from '../../methods/method';
import { METHODS } from '../../methods/registry';
import { LIMITS } from '../../scenario/limits';
import type { Advice } from '../../worker/tasks/advice';
import { methodTitle } from '../runs/titles';
import { setField } from '../state/edit';
import { useEditor } from '../state/editor';
import { changeSetting, changeView, isCurrent, useLab } from '../state/store';
import { Choice } from '../tasks/settings';
import { TaskStatus } from '../tasks/task-status';
import { useTask } from '../tasks/use-task';
import { ExplanationDialog } from './explanation';
import { answersIn, type QuestionKey, QUESTIONS, sampleProblem } from './questions';

function RunButton({ method: { id, title } }: { method: Method }): ReactElement {
  const runs = useLab(({ scenario }) => scenario?.runs) ?? [];
  const found = runs.findIndex(({ method }) => method === id);
  const verb = found < 0 ? 'Add and solve' : 'Show its result';
  function show(): void {
    if (found < 0) setField(['runs', runs.length], { method: id });
    useEditor.setState({ proposing: false });
    changeView({ page: 'solve', run: found < 0 ? runs.length : found });
  }
  return (
    <button
      aria-label={`${verb}: ${title}`}
      disabled={found < 0 && runs.length >= LIMITS.runs}
      onClick={show}
    >
      {verb}
    </button>
  );
}

function Proposed({ proposal }: Advice): ReactElement | null {
  if (!proposal) return null;
  const title = <strong>{methodTitle(proposal.id)}</strong>;
  return proposal.whyNot ? (
    <p>
      No method can optimise this problem as it stands. {title} comes nearest: it {proposal.whyNot}.
    </p>
  ) : (
    <p>
      Start with {title}: it {proposal.reason}.
    </p>
  );
}

function MethodLists({
  advice: { methods, proposal },
  canRun,
}: {
  advice: Advice;
  canRun: boolean;
}): ReactElement {
  const [explained, setExplained] = useState<Method>();
  const rows = METHODS.map((method) => ({
    method,
    whyNot: methods.find(({ id }) => id === method.id)?.whyNot,
    isProposed: method.id === proposal?.id && !proposal.whyNot,
  })).toSorted((a, b) => Number(b.isProposed) - Number(a.isProposed));
  const groups = {
    'Methods that fit': rows.filter(({ whyNot }) => !whyNot),
    'Methods that do not fit': rows.filter(({ whyNot }) => whyNot),
  };
  return (
    <>
      {Object.entries(groups)
        .filter(([, members]) => members.length > 0)
        .map(([heading, members]) => (
          <section key={heading} className="guide-group" aria-label={heading}>
            <h2>{heading}</h2>
            <ul>
              {members.map(({ method, whyNot, isProposed }) => (
                <li key={method.id} data-proposed={isProposed} data-fits={!whyNot}>
                  <strong>{method.title}</strong>
                  <small>
                    {method.family}
                    {isProposed && ' · proposed'}
                  </small>
                  <p>{whyNot ? `It ${whyNot}.` : method.explanation.useWhen}</p>
                  <div>
                    <button
                      aria-haspopup="dialog"
                      aria-label={`How it works: ${method.title}`}
                      onClick={() => setExplained(method)}
                    >
                      How it works
                    </button>
                    {canRun && !whyNot && <RunButton method={method} />}
                  </div>
                </li>
              ))}
            </ul>
          </section>
        ))}
      {explained && <ExplanationDialog method={explained} onClose={() => setExplained(undefined)} />}
    </>
  );
}

const SUBJECTS = { '': 'The problem on screen', other: 'A problem that I describe' };

export function GuidePage(): ReactElement {
  const settings = useLab(({ view }) => view.settings);
  const summary = useLab((state) => (isCurrent(state) ? state.result?.summary : undefined));
  const pending = useLab((state) => state.pending);
  const isOther = settings['methods.for'] === 'other';
  const answers = answersIn(settings);
  const request = { problem: sampleProblem(answers), needsFeedback: answers.need === 'feedback' };
  const task = useTask('advice', isOther ? request : undefined);
  const advice = isOther ? task.result : summary;
  return (
    <>
      <section className="panel guide" aria-label="Which method?">
        <div className="guide-subject" role="group" aria-label="Choose a method for">
          <strong>Choose a method for</strong>
          {Object.entries(SUBJECTS).map(([value, title]) => (
            <button
              key={value}
              aria-pressed={isOther === (value === 'other')}
              onClick={() => changeSetting('methods.for', value)}
            >
              {title}
            </button>
          ))}
        </div>
        {isOther && (
          <div className="guide-questions">
            {Object.entries(QUESTIONS).map(([key, { label, answers: choices }]) => (
              <Choice
                key={key}
                label={label}
                value={answers[key as QuestionKey]}
                choices={Object.entries(choices).map(([value, title]) => ({ value, title }))}
                onChange={(value) => changeSetting(`methods.${key}`, value)}
              />
            ))}
          </div>
        )}
        <div aria-live="polite">
          {advice && <Proposed {...advice} />}
          {!advice && !isOther && (
            <p>{pending ? 'Reading the problem…' : 'Correct the problem first, or describe one.'}</p>
          )}
        </div>
        <TaskStatus task={task} name="Guide" />
      </section>
      {advice && <MethodLists advice={advice} canRun={!isOther} />}
    </>
  );
}
