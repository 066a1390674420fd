import type { ReactElement } from 'react';
import type { Scenario } from '../../scenario/document';
import { useEditing } from '../editor/controls';
import { Variables } from '../editor/variables';
import { setField } from '../state/edit';
import { TextField } from '../widgets/text-field';
import { Dynamics } from './dynamics';
import { Extras } from './extras';
import { Objective } from './objective';
import { Parameters } from './parameters';
import './problem.css';
import { Starts } from './starts';
import { TemplateInputs } from './template-inputs';

function HeadingField({
  name,
  label,
  text = '',
}: {
  name: string;
  label: string;
  text?: string;
}): ReactElement {
  return (
    <TextField
      aria-label={label}
      placeholder={label}
      draftKey={name}
      value={text}
      onCommit={(typed) => setField([name], typed.trim() || undefined)}
    />
  );
}

export function ProblemPanel({ scenario }: { scenario: Scenario }): ReactElement {
  const { title, description, problem } = scenario;
  const editing = useEditing();
  return (
    <div className="problem">
      {editing ? (
        <div className="heading-fields">
          <HeadingField name="title" label="Title" text={title} />
          <HeadingField name="description" label="Description" text={description} />
        </div>
      ) : (
        <>
          <h2>{title || 'Untitled problem'}</h2>
          {description && <p className="description">{description}</p>}
        </>
      )}
      {problem.kind === 'template' ? (
        <TemplateInputs problem={problem} />
      ) : (
        <>
          <Objective problem={problem} />
          <Dynamics problem={problem} />
          {editing && <Variables problem={problem} />}
          <Parameters problem={problem} />
          <Starts scenario={scenario} />
          <Extras problem={problem} />
        </>
      )}
    </div>
  );
}
