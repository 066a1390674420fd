import type { ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import { stateNames } from '../../scenario/declarations';
import type { Scenario } from '../../scenario/document';
import { LIMITS } from '../../scenario/limits';
import { Add, Remove, Tools, useEditing } from '../editor/controls';
import { addStart, removeEntry } from '../editor/structure';
import { changeView, useLab } from '../state/store';
import { within } from '../state/view';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Equation, Fact, Point, Section } from './rows';

/** With more, the editor too shows one at a time. */
const MOST_LISTED = 12;

function Start({
  scenario: { problem, starts = [] },
  index,
  what,
}: {
  scenario: Scenario;
  index: number;
  what: string;
}): ReactElement {
  const [start, path] = [starts[index], ['starts', index]];
  if (Array.isArray(start))
    return <Point symbol="x_0" what={what} path={path} names={stateNames(problem)} point={start} />;
  const left = problem.kind === 'pde' ? `${nameToTex(problem.field)}|_{t=0} =` : 'x_0 =';
  return <Equation left={left} path={path} label={problem.kind === 'pde' ? `${what} profile` : what} />;
}

export function Starts({ scenario }: { scenario: Scenario }): ReactElement {
  const { problem, starts = [] } = scenario;
  const editing = useEditing();
  const inView = useLab(({ view }) => within(view.start, starts.length));
  const usualDuration = useLab(({ result }) => result?.summary.duration ?? '?');
  const showsAll = editing && starts.length <= MOST_LISTED;
  const shown = [...starts.keys()].filter((index) => showsAll || index === inView);
  return (
    <Section title={showsAll && starts.length > 1 ? 'Starts' : 'Start'}>
      <div className="facts start-list">
        {!showsAll && starts.length > 1 && (
          <select
            aria-label="Start in view"
            value={inView}
            onChange={(event) => changeView({ start: Number(event.target.value) })}
          >
            {starts.map((_, k) => (
              <option key={k} value={k}>
                {k + 1} of {starts.length}
              </option>
            ))}
          </select>
        )}
        {shown.map((index) => {
          const start = (
            <Start
              key={index}
              scenario={scenario}
              index={index}
              what={showsAll && index > 0 ? `start ${index + 1}` : 'start'}
            />
          );
          return editing ? (
            <div key={index} className="declaration">
              {start}
              <Remove what={`start ${index + 1}`} edit={(all) => removeEntry(all, ['starts', index])} />
            </div>
          ) : (
            start
          );
        })}
        {problem.kind === 'pde' &&
          problem.otherFields?.map(({ name }, k) => (
            <Equation
              key={k}
              left={`${nameToTex(name)}|_{t=0} =`}
              path={['problem', 'otherFields', k, 'start']}
              label={`start of ${name}`}
              absent="0"
            />
          ))}
        <Fact>
          <small>simulate until</small>
          <Tex tex="t = {}" />
          <Editable path={['duration']} label="duration" absent={String(usualDuration)} />
        </Fact>
      </div>
      <Tools>
        <Add what="start" disabled={starts.length >= LIMITS.starts} edit={addStart} />
      </Tools>
    </Section>
  );
}
