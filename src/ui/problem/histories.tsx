import type { ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import { controlNames, stateNames } from '../../scenario/declarations';
import type { OdeProblem } from '../../scenario/document';
import { setField } from '../state/edit';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Fact } from './rows';

/** What each delayed variable was before the start. */
export function Histories({ problem }: { problem: OdeProblem }): ReactElement | undefined {
  const { dynamics, runningCost, history = {} } = problem;
  const states = stateNames(problem);
  const typed = [...[...dynamics, runningCost].join(' ').matchAll(/delay\s*\(\s*([^\s,]+)\s*,/g)].map(
    ([, name]) => name,
  );
  const delayed = [...states, ...controlNames(problem)].filter((name) => typed.includes(name));
  const names = [...new Set([...delayed, ...Object.keys(history)])];
  if (names.length === 0) return undefined;
  function commit(name: string, value?: string | number): void {
    const entries = Object.entries({ ...history, [name]: value }).filter(([, past]) => past !== undefined);
    setField(['problem', 'history'], entries.length > 0 ? Object.fromEntries(entries) : undefined);
  }
  return (
    <div className="facts">
      {names.map((name) => (
        <Fact key={name}>
          <Tex tex={`{${nameToTex(name)}}|_{t<0} = {}`} />
          <Editable
            path={['problem', 'history', name]}
            label={`history of ${name}`}
            absent={states.includes(name) ? `{${nameToTex(name)}}(0)` : '0'}
            onCommit={(value) => commit(name, value)}
          />
        </Fact>
      ))}
    </div>
  );
}
