/** The declarations of a problem, as they are edited: a row for each name. */
import type { ReactElement, ReactNode } from 'react';
import { controlNames, stateNames } from '../../scenario/declarations';
import type { ControlSpec, LinearProblem, PdeProblem, Problem, Scenario } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { LIMITS } from '../../scenario/limits';
import { Editable } from '../problem/editable';
import { Bounds, Count, Fact, Section } from '../problem/rows';
import { withValue } from '../state/edit';
import { Add, Flag, NameField, Remove, Select, setting, Tools } from './controls';
import { addFamily } from './families';
import { MatrixInput } from './matrix-input';
import {
  addDisturbance,
  addField,
  addSpaceAxis,
  addVariable,
  removeEntry,
  removeSpaceAxis,
  removeVariable,
  withControlSet,
  withCostIntegrated,
} from './structure';

/** A row for each of more names would bury the page. */
const MOST_ROWS = 40;

interface RowsProps {
  list: 'states' | 'controls' | 'disturbances' | 'space';
  role: string;
  specs?: ControlSpec[];
  /** Absent when no row may go. */
  remove?: (scenario: Scenario, index: number) => Scenario;
  extra?(path: FieldPath, name: string): ReactNode;
}

function Rows({ list, role, specs = [], remove, extra }: RowsProps): ReactElement {
  return (
    <>
      {specs.slice(0, MOST_ROWS).map((spec, k) => {
        const path = ['problem', list, k];
        return (
          <div key={k} className="declaration">
            <div className="facts">
              <Fact>
                <NameField path={[...path, 'name']} role={role} />
                <Bounds path={path} spec={spec} />
                <Count path={path} spec={spec} />
              </Fact>
              {list !== 'space' && <Flag path={[...path, 'periodic']} words="periodic" of={spec.name} />}
              {extra?.(path, spec.name)}
            </div>
            {remove && <Remove what={`${role} ${spec.name}`} edit={(scenario) => remove(scenario, k)} />}
          </div>
        );
      })}
      {specs.length > MOST_ROWS && <small>and {specs.length - MOST_ROWS} more</small>}
    </>
  );
}

function Space({ problem: { space, otherFields = [] } }: { problem: PdeProblem }): ReactElement {
  return (
    <Section title="Field and space">
      <div className="facts">
        <Fact>
          <small>the unknown is</small>
          <NameField path={['problem', 'field']} role="the field" />
        </Fact>
        {otherFields.map(({ name }, k) => (
          <Fact key={k}>
            <small>and</small>
            <NameField path={['problem', 'otherFields', k, 'name']} role={`field ${k + 2}`} />
            <Remove what={`field ${name}`} edit={(all) => removeEntry(all, ['problem', 'otherFields', k])} />
          </Fact>
        ))}
      </div>
      <Rows
        list="space"
        role="space variable"
        specs={space}
        remove={space.length > 1 ? removeSpaceAxis : undefined}
        extra={(path, name) => (
          <Fact>
            <Editable path={[...path, 'nodes']} label={`nodes along ${name}`} />
            <small>nodes</small>
          </Fact>
        )}
      />
      <Tools>
        {space.length < 2 && <Add what="space variable" edit={addSpaceAxis} />}
        <Add what="field" disabled={otherFields.length + 1 >= LIMITS.fields} edit={addField} />
      </Tools>
    </Section>
  );
}

const BOUNDARIES = {
  window: 'the box is only a window',
  constraint: 'the state may not leave the box',
  value: 'leaving the box has a cost',
};

function States({ problem }: { problem: Exclude<Problem, PdeProblem> }): ReactElement {
  const names = stateNames(problem);
  const box = names.map((name) => ({ name, min: -2, max: 2 }));
  return (
    <Section title="States">
      <Rows
        list="states"
        role="state"
        specs={problem.states}
        remove={names.length > 1 ? (scenario, k) => removeVariable(scenario, 'state', k) : undefined}
      />
      <Tools>
        <Add what="state" disabled={names.length >= LIMITS.states} edit={(s) => addVariable(s, 'state')} />
        {problem.kind === 'ode' && <Add what="family of states" edit={(s) => addFamily(s, 'state')} />}
        {!problem.states && <Add what="names and a box" edit={setting(['problem', 'states'], box)} />}
        {problem.states && (
          <Select
            label="Boundary"
            value={problem.boundary?.kind ?? 'window'}
            choices={BOUNDARIES}
            edit={(scenario, kind) =>
              withValue(
                scenario,
                ['problem', 'boundary'],
                { window: undefined, constraint: { kind }, value: { kind, value: 0 } }[kind],
              )
            }
          />
        )}
      </Tools>
      {problem.boundary?.kind === 'value' && (
        <div className="equation">
          <small>leaving the box costs</small>
          <Editable path={['problem', 'boundary', 'value']} label="exit cost" wide />
        </div>
      )}
    </Section>
  );
}

const CONTROL_SETS = { box: 'any value within the bounds', ball: 'within a ball', list: 'from a list' };

function ControlSet({ problem }: { problem: Problem }): ReactElement | undefined {
  const { controlSet } = problem;
  const path = ['problem', 'controlSet'];
  if (controlSet?.kind === 'list')
    return (
      <MatrixInput
        label="list of controls, one to a row"
        path={[...path, 'vectors']}
        rows={controlSet.vectors}
      />
    );
  const names = controlNames(problem);
  return (
    controlSet && (
      <div className="facts">
        <Fact>
          <small>radius</small>
          <Editable path={[...path, 'radius']} label="radius of the ball" />
        </Fact>
        {controlSet.center?.map((_, k) => (
          <Fact key={k}>
            {k === 0 && <small>centre</small>}
            <Editable path={[...path, 'center', k]} label={`centre of the ball in ${names[k]}`} />
          </Fact>
        )) ?? (
          <Add
            what="centre"
            edit={setting(
              [...path, 'center'],
              names.map(() => 0),
            )}
          />
        )}
      </div>
    )
  );
}

const namedControls = (problem: LinearProblem): ControlSpec[] =>
  controlNames(problem).map((name) => ({ name }));

function Controls({ problem }: { problem: Problem }): ReactElement {
  const count = controlNames(problem).length;
  const fewest = problem.kind === 'linear' ? 1 : 0;
  return (
    <Section title="Controls">
      <Rows
        list="controls"
        role="control"
        specs={problem.controls}
        remove={count > fewest ? (scenario, k) => removeVariable(scenario, 'control', k) : undefined}
        extra={(path, name) =>
          problem.kind === 'pde' && (
            <Flag path={[...path, 'distributed']} words="distributed" of={name} follow={withCostIntegrated} />
          )
        }
      />
      <Tools>
        <Add what="control" disabled={count >= LIMITS.states} edit={(s) => addVariable(s, 'control')} />
        {problem.kind === 'ode' && <Add what="family of controls" edit={(s) => addFamily(s, 'control')} />}
        {problem.kind === 'linear' && !problem.controls && (
          <Add what="names and bounds" edit={setting(['problem', 'controls'], namedControls(problem))} />
        )}
        {count > 0 && (
          <Select
            label="Control set"
            value={problem.controlSet?.kind ?? 'box'}
            choices={CONTROL_SETS}
            edit={withControlSet}
          />
        )}
      </Tools>
      <ControlSet problem={problem} />
    </Section>
  );
}

export function Variables({ problem }: { problem: Problem }): ReactElement {
  const disturbances = problem.kind === 'linear' ? undefined : problem.disturbances;
  return (
    <>
      {problem.kind === 'pde' ? <Space problem={problem} /> : <States problem={problem} />}
      <Controls problem={problem} />
      {disturbances && (
        <Section title="Disturbances">
          <Rows
            list="disturbances"
            role="disturbance"
            specs={disturbances}
            remove={(scenario, k) => removeEntry(scenario, ['problem', 'disturbances', k])}
          />
          <Tools>
            <Add what="disturbance" edit={addDisturbance} />
          </Tools>
        </Section>
      )}
    </>
  );
}
