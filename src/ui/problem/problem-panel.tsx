import type { ReactElement } from 'react';
import type { Scenario } from '../../scenario/document';
import { Dynamics } from './dynamics';
import { Objective } from './objective';
import { Parameters } from './parameters';
import './problem.css';
import { Equation, Section } from './rows';
import { Starts } from './starts';

export function ProblemPanel({ scenario }: { scenario: Scenario }): ReactElement {
  const { title, description, problem } = scenario;
  return (
    <div className="problem">
      <h2>{title || 'Untitled problem'}</h2>
      {description && <p className="description">{description}</p>}
      <Objective problem={problem} />
      <Dynamics problem={problem} />
      <Parameters scenario={scenario} />
      <Starts scenario={scenario} />
      {problem.exactValue !== undefined && (
        <Section title="Known solution">
          <Equation left="V =" path={['problem', 'exactValue']} label="exact value" absent="\text{none}" />
        </Section>
      )}
    </div>
  );
}
