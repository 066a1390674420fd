import type { ReactElement } from 'react';
import { sampleStates } from '../../scenario/declarations';
import type { LinearProblem, OdeProblem, Scenario } from '../../scenario/document';
import { Add, Remove, setting, Tools, useEditing } from '../editor/controls';
import { withValue } from '../state/edit';
import { Editable } from './editable';

const REGION = ['problem', 'obstacle'];
const COST = ['problem', 'obstacleCost'];

const withoutObstacle = (scenario: Scenario): Scenario =>
  withValue(withValue(scenario, COST, undefined), REGION, undefined);

export function Obstacle({ problem }: { problem: OdeProblem | LinearProblem }): ReactElement {
  const editing = useEditing();
  const hasCost = problem.obstacleCost !== undefined;
  const squares = sampleStates(problem)
    .slice(0, 2)
    .map((name) => `(${name} + 1)^2`);
  return (
    <>
      {problem.obstacle !== undefined && (
        <div className="equation">
          <small>obstacle where</small>
          <Editable path={REGION} label="obstacle" wide />
          {editing && <Remove what="the obstacle" edit={withoutObstacle} />}
        </div>
      )}
      {hasCost && (
        <div className="equation">
          <small>hitting it ends the run, and {problem.sense === 'maximize' ? 'pays' : 'costs'}</small>
          <Editable path={COST} label="cost of the obstacle" wide />
          {editing && <Remove what="the cost of the obstacle" edit={setting(COST, undefined)} />}
        </div>
      )}
      <Tools>
        {problem.obstacle === undefined && (
          <Add what="obstacle" edit={setting(REGION, `${squares.join(' + ')} < 0.1`)} />
        )}
        {problem.obstacle !== undefined && !hasCost && (
          <Add what="cost for hitting it" edit={setting(COST, 0)} />
        )}
      </Tools>
    </>
  );
}
