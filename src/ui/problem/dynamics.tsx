import { Fragment, type ReactElement } from 'react';
import { controlNames } from '../../scenario/declarations';
import type { LinearProblem, OdeProblem, DynamicProblem } from '../../scenario/document';
import { specToTex } from '../../scenario/families';
import { howItWasRead } from '../../scenario/schema';
import { Add, Remove, Select, setting, Tools, useEditing } from '../editor/controls';
import { diagonal, MATRIX_NAMES, withMatrix } from '../editor/linear-matrices';
import { MatrixInput } from '../editor/matrix-input';
import { addDisturbance, addNoise, removeNoise } from '../editor/structure';
import { withValue } from '../state/edit';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Histories } from './histories';
import { isDiscrete } from './objective';
import { Obstacle } from './obstacle';
import { PdeEquations } from './pde-equations';
import { Equation, Fact, Intervals, Matrix, Section } from './rows';
import { NoiseLevels } from './uncertainty';

function rateTex(tex: string, discrete: boolean): string {
  if (discrete) return `{${tex}}^{+}`;
  const [stem] = tex.split('_{');
  return `\\dot{${stem}}${tex.slice(stem.length)}`;
}

function OdeEquations({ problem }: { problem: OdeProblem }): ReactElement[] {
  // A missing or a surplus equation gets its line too, so that the count can be mended here.
  const count = Math.max(problem.states.length, problem.dynamics.length);
  return Array.from({ length: Math.min(count, problem.dynamics.length + 1) }, (_, k) => {
    const name: string | undefined = problem.states[k]?.name;
    return (
      <Equation
        key={k}
        left={
          name === undefined
            ? '\\text{?} ='
            : `${rateTex(specToTex(problem.states[k]), isDiscrete(problem))} =`
        }
        path={['problem', 'dynamics', k]}
        label={name === undefined ? `surplus equation ${k + 1}` : `equation for ${name}`}
        absent={name === undefined && k === count - 1 ? '' : undefined}
      />
    );
  });
}

function LinearEquations({ problem }: { problem: LinearProblem }): ReactElement {
  const editing = useEditing();
  return (
    <>
      <div className="equation">
        <Tex tex={`${problem.E ? 'E\\,' : ''}${rateTex('x', isDiscrete(problem))} = A\\,x + B\\,u`} />
      </div>
      <div className="facts">
        {MATRIX_NAMES.map((name) => {
          const [rows, path] = [problem[name], ['problem', name]];
          if (!rows) return null;
          const matrix = <Matrix key={name} name={name} path={path} rows={rows} />;
          if (!editing) return matrix;
          return (
            <div key={name} className="edited-matrix">
              <div className="declaration">
                {matrix}
                {(name === 'E' || name === 'N') && <Remove what={name} edit={setting(path, undefined)} />}
              </div>
              <MatrixInput
                label={`matrix ${name}`}
                path={path}
                rows={rows}
                place={(scenario, read) => withMatrix(scenario, name, read)}
              />
            </div>
          );
        })}
      </div>
      {MATRIX_NAMES.map((name) => {
        const reading = problem[name] && howItWasRead(problem[name]);
        return (
          reading && (
            <small key={name} className="reading">
              <i>{name}</i>: {reading}
            </small>
          )
        );
      })}
    </>
  );
}

function ControlSet({ problem: { controlSet } }: { problem: DynamicProblem }): ReactElement | undefined {
  if (controlSet?.kind === 'ball') {
    return (
      <Fact>
        <small>controls in a ball of radius</small>
        <Editable path={['problem', 'controlSet', 'radius']} label="radius of the ball" />
      </Fact>
    );
  }
  return controlSet && <small>controls from a list of {controlSet.vectors.length}</small>;
}

function Boundary({
  problem: { boundary },
}: {
  problem: OdeProblem | LinearProblem;
}): ReactElement | undefined {
  if (boundary?.kind === 'constraint') return <small>The state may not leave its box.</small>;
  return (
    boundary && (
      <div className="equation">
        <small>leaving the box costs</small>
        <Editable path={['problem', 'boundary', 'value']} label="exit cost" wide />
      </div>
    )
  );
}

/** The boxes and bounds, as they are read. `Variables` takes their place while editing. */
function Domain({ problem }: { problem: DynamicProblem }): ReactElement {
  return (
    <>
      <div className="facts">
        {problem.kind === 'pde' ? (
          <>
            <Intervals path={['problem', 'space']} specs={problem.space} />
            <Fact>
              {problem.space.map(({ name }, k) => (
                <Fragment key={k}>
                  {k > 0 && <Tex tex="\times" />}
                  <Editable path={['problem', 'space', k, 'nodes']} label={`nodes along ${name}`} />
                </Fragment>
              ))}
              <small>nodes</small>
            </Fact>
          </>
        ) : (
          <Intervals path={['problem', 'states']} specs={problem.states} />
        )}
        <Intervals path={['problem', 'controls']} specs={problem.controls} />
        {problem.kind !== 'linear' && (
          <Intervals path={['problem', 'disturbances']} specs={problem.disturbances} />
        )}
        <ControlSet problem={problem} />
      </div>
      {problem.kind !== 'pde' && <Boundary problem={problem} />}
    </>
  );
}

const TIMES = { continuous: 'continuous time', discrete: 'discrete time' };

function DynamicsTools({ problem }: { problem: DynamicProblem }): ReactElement {
  const matrix = (name: 'E' | 'N', { A }: LinearProblem): ReactElement => (
    <Add
      what={`matrix ${name}`}
      edit={(scenario) =>
        withValue(
          scenario,
          ['problem', name],
          name === 'E'
            ? diagonal(A.length, A.length, 1)
            : diagonal(A.length, controlNames(problem).length, 0),
        )
      }
    />
  );
  return (
    <Tools>
      {problem.kind !== 'pde' && (
        <Select
          label="Time"
          value={problem.time ?? 'continuous'}
          choices={TIMES}
          edit={(scenario, time) =>
            withValue(scenario, ['problem', 'time'], time === 'discrete' ? time : undefined)
          }
        />
      )}
      <Add what="noise" edit={addNoise} />
      {problem.kind !== 'linear' && !problem.disturbances && <Add what="disturbance" edit={addDisturbance} />}
      {problem.kind === 'linear' && !problem.E && matrix('E', problem)}
      {problem.kind === 'linear' && !problem.N && matrix('N', problem)}
    </Tools>
  );
}

export function Dynamics({ problem }: { problem: DynamicProblem }): ReactElement {
  const editing = useEditing();
  const { noise } = problem;
  return (
    <Section title="Subject to">
      {problem.kind === 'ode' && <OdeEquations problem={problem} />}
      {problem.kind === 'ode' && <Histories problem={problem} />}
      {problem.kind === 'linear' && <LinearEquations problem={problem} />}
      {problem.kind === 'pde' && <PdeEquations problem={problem} />}
      {noise && (
        <div className="facts noise">
          <small>
            plus noise <Tex tex="\sigma\,\mathrm{d}W" />
          </small>
          <Matrix name="sigma" path={['problem', 'noise']} rows={noise} />
          {editing &&
            noise[0]?.map((_, k) => (
              <Remove key={k} what={`noise ${k + 1}`} edit={(scenario) => removeNoise(scenario, k)} />
            ))}
        </div>
      )}
      <NoiseLevels problem={problem} />
      {editing ? <DynamicsTools problem={problem} /> : <Domain problem={problem} />}
      {problem.kind !== 'pde' && <Obstacle problem={problem} />}
    </Section>
  );
}
