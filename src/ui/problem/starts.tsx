import { Fragment, type ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import { stateNames } from '../../scenario/declarations';
import type { Constant, Problem, Scenario } from '../../scenario/document';
import { changeView, useLab } from '../state/store';
import { within } from '../state/view';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Equation, Fact, Section } from './rows';

/** A longer state is only named by its size. */
const MOST_COORDINATES = 24;

function Point({
  problem,
  index,
  point,
}: {
  problem: Problem;
  index: number;
  point: Constant[];
}): ReactElement {
  const names = stateNames(problem);
  if (point.length > MOST_COORDINATES) return <Tex tex={`x_0 \\in \\mathbb{R}^{${point.length}}`} />;
  return (
    <span className="fact point">
      <Tex tex="x_0 = (" />
      {point.map((_, k) => (
        <Fragment key={k}>
          {k > 0 && <Tex tex=",\," />}
          <Editable path={['starts', index, k]} label={`start of ${names[k] ?? `state ${k + 1}`}`} />
        </Fragment>
      ))}
      <Tex tex=")" />
    </span>
  );
}

export function Starts({ scenario: { problem, starts = [] } }: { scenario: Scenario }): ReactElement {
  const index = useLab(({ view }) => within(view.start, starts.length));
  const usualDuration = useLab(({ result }) => result?.summary.duration ?? '?');
  const start = starts[index] as (typeof starts)[number] | undefined;
  return (
    <Section title="Start">
      {problem.kind === 'pde' && !Array.isArray(start) && (
        <Equation
          left={`${nameToTex(problem.field)}|_{t=0} =`}
          path={['starts', index]}
          label="start profile"
        />
      )}
      <div className="facts">
        {starts.length > 1 && (
          <select
            aria-label="Start in view"
            value={index}
            onChange={(event) => changeView({ start: Number(event.target.value) })}
          >
            {starts.map((_, k) => (
              <option key={k} value={k}>
                {k + 1} of {starts.length}
              </option>
            ))}
          </select>
        )}
        {Array.isArray(start) && <Point problem={problem} index={index} point={start} />}
        <Fact>
          <small>simulate until</small>
          <Tex tex="t = {}" />
          <Editable path={['duration']} label="duration" absent={String(usualDuration)} />
        </Fact>
      </div>
    </Section>
  );
}
