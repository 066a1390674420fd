import type { ReactElement } from 'react';
import type { TemplateProblem } from '../../scenario/document';
import type { Input } from '../../scenario/template';
import { TEMPLATES } from '../../scenario/templates';
import { MatrixInput } from '../editor/matrix-input';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Parameters } from './parameters';
import { Fact, Section } from './rows';

function Row({
  problem,
  name,
  input,
}: {
  problem: TemplateProblem;
  name: string;
  input: Input;
}): ReactElement {
  const { label, tex, absent } = input;
  const path = ['problem', 'inputs', name];
  if (input.kind === 'table') {
    const rows = problem.inputs[name];
    return (
      <div className="edited-matrix">
        <small>
          {label}, a row each: {input.columns.map((column) => column.label).join(', ')}
        </small>
        <MatrixInput label={label} path={path} rows={Array.isArray(rows) ? rows : []} />
      </div>
    );
  }
  return (
    <div className="facts template-input">
      {input.kind === 'number' ? (
        <Fact>
          <Tex tex={`${tex} = {}`} />
          <Editable path={path} label={label} absent={absent} />
        </Fact>
      ) : (
        <div className="equation">
          <Tex tex={`${tex} = {}`} />
          <Editable path={path} label={label} absent={absent} wide />
        </div>
      )}
      <small>{label}</small>
    </div>
  );
}

export function TemplateInputs({ problem }: { problem: TemplateProblem }): ReactElement | undefined {
  const template = TEMPLATES.get(problem.template);
  return (
    template && (
      <>
        <Section title="Problem">
          {template.statement.map((line) => (
            <div key={line} className="template-line">
              <Tex tex={line} />
            </div>
          ))}
        </Section>
        <Parameters problem={problem} />
        <Section title="Data">
          {Object.entries(template.inputs).map(([name, input]) => (
            <Row key={name} problem={problem} name={name} input={input} />
          ))}
        </Section>
      </>
    )
  );
}
