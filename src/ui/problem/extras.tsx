/** The parts that most problems do without. */
import type { ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import { controlNames, stateNames } from '../../scenario/declarations';
import type { Problem } from '../../scenario/document';
import { Add, Remove, setting, Tools, useEditing } from '../editor/controls';
import { origin } from '../editor/structure';
import { Equation, Point, Section } from './rows';
import { Measurements } from './uncertainty';

const EQUILIBRIUM = ['problem', 'equilibrium'];
const EXACT_VALUE = ['problem', 'exactValue'];

function Equilibrium({ problem }: { problem: Problem }): ReactElement | undefined {
  const { equilibrium } = problem;
  const editing = useEditing();
  if (!equilibrium) return undefined;
  const { state, control } = equilibrium;
  const [statePath, controlPath] = [
    [...EQUILIBRIUM, 'state'],
    [...EQUILIBRIUM, 'control'],
  ];
  const controls = controlNames(problem);
  return (
    <Section title="Equilibrium">
      {problem.kind === 'pde' && (
        <Equation
          left={`\\bar{${nameToTex(problem.field)}} =`}
          path={statePath}
          label="equilibrium profile"
        />
      )}
      <div className="facts">
        {Array.isArray(state) && (
          <Point
            symbol="\bar x"
            what="equilibrium"
            path={statePath}
            names={stateNames(problem)}
            point={state}
          />
        )}
        {control && (
          <Point symbol="\bar u" what="equilibrium" path={controlPath} names={controls} point={control} />
        )}
        {editing && !control && (
          <Add
            what="its control"
            edit={setting(
              controlPath,
              controls.map(() => 0),
            )}
          />
        )}
        {editing && <Remove what="the equilibrium" edit={setting(EQUILIBRIUM, undefined)} />}
      </div>
    </Section>
  );
}

export function Extras({ problem }: { problem: Problem }): ReactElement {
  const rest = { state: origin(problem), control: controlNames(problem).map(() => 0) };
  return (
    <>
      <Measurements problem={problem} />
      <Equilibrium problem={problem} />
      {problem.exactValue !== undefined && (
        <Section title="Known solution">
          <Equation left="V =" path={EXACT_VALUE} label="exact value" absent="\text{none}" removable />
        </Section>
      )}
      <Tools>
        {!problem.equilibrium && <Add what="equilibrium" edit={setting(EQUILIBRIUM, rest)} />}
        {problem.exactValue === undefined && <Add what="exact value" edit={setting(EXACT_VALUE, 0)} />}
      </Tools>
    </>
  );
}
