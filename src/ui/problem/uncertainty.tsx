/** Measured outputs, and the kinds of noise that are not a column of σ. */
import type { ReactElement } from 'react';
import { sampleStates } from '../../scenario/declarations';
import type { Problem } from '../../scenario/document';
import { Add, Remove, setting, Tools, useEditing } from '../editor/controls';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Fact, Section } from './rows';

const OUTPUTS = ['problem', 'outputs'];

function Level({ name, words }: { name: string; words: string }): ReactElement {
  const editing = useEditing();
  return (
    <Fact>
      <small>{words}</small>
      <Editable path={['problem', name]} label={words} />
      {editing && <Remove what={`the ${words}`} edit={setting(['problem', name], undefined)} />}
    </Fact>
  );
}

export function NoiseLevels({ problem }: { problem: Problem }): ReactElement | undefined {
  const atNodes = problem.kind === 'pde' && problem.nodeNoise !== undefined;
  const atStart = problem.startNoise !== undefined;
  if (!atNodes && !atStart) return undefined;
  return (
    <div className="facts">
      {atNodes && <Level name="nodeNoise" words="noise at each node" />}
      {atStart && <Level name="startNoise" words="noise in the start" />}
    </div>
  );
}

export function Measurements({ problem }: { problem: Problem }): ReactElement {
  const editing = useEditing();
  const { outputs = [] } = problem;
  const adding = (value: string, more = {}): ReturnType<typeof setting> =>
    setting(OUTPUTS, [...outputs, { value, noise: 0.1, ...more }]);
  const isNoisy = problem.noise || (problem.kind === 'pde' && problem.nodeNoise !== undefined);
  return (
    <>
      {outputs.length > 0 && (
        <Section title="Measured">
          {outputs.map(({ distributed }, k) => (
            <div key={k} className="facts">
              <Fact>
                <Editable path={[...OUTPUTS, k, 'value']} label={`output ${k + 1}`} />
                <Tex tex="{}+{}" />
                <Editable path={[...OUTPUTS, k, 'noise']} label={`noise of output ${k + 1}`} />
                <small>× white noise{distributed && ', at every node'}</small>
              </Fact>
              {editing && (
                <Remove
                  what={`output ${k + 1}`}
                  edit={setting(OUTPUTS, outputs.length > 1 ? outputs.toSpliced(k, 1) : undefined)}
                />
              )}
            </div>
          ))}
        </Section>
      )}
      <Tools>
        <Add
          what="output"
          edit={adding(problem.kind === 'pde' ? `integral(${problem.field})` : sampleStates(problem)[0])}
        />
        {problem.kind === 'pde' && (
          <Add what="sensor at every node" edit={adding(problem.field, { distributed: true })} />
        )}
        {problem.kind === 'pde' && problem.nodeNoise === undefined && (
          <Add what="shaking at every node" edit={setting(['problem', 'nodeNoise'], 0.1)} />
        )}
        {isNoisy && problem.startNoise === undefined && (
          <Add what="uncertain start" edit={setting(['problem', 'startNoise'], 0.1)} />
        )}
      </Tools>
    </>
  );
}
