import type { ReactElement } from 'react';
import { fieldName, type InputIssue } from '../../scenario/input-error';
import { fieldTitle } from '../editor/field-title';
import { Repairs } from '../editor/repairs';
import { valueAt } from '../state/edit';
import { useLab } from '../state/store';

function Issue({ issue }: { issue: InputIssue }): ReactElement {
  const { path, message, span } = issue;
  const text = useLab(({ scenario }) => valueAt(scenario, path));
  const title = useLab(({ scenario }) => scenario && fieldTitle(scenario.problem, path));
  return (
    <li>
      {title && <strong>{title} </strong>}
      {path.length > 0 && (
        <>
          <code className={title && 'path'}>{fieldName(path)}</code>:{' '}
        </>
      )}
      {message}{' '}
      {!span && typeof text === 'string' && text.trim() && (
        <code className="excerpt">{text.slice(0, 120)}</code>
      )}
      {span && typeof text === 'string' && (
        <code className="excerpt">
          {text.slice(Math.max(0, span.start - 40), span.start)}
          <mark>{text.slice(span.start, span.end) || ' '}</mark>
          {text.slice(span.end, span.end + 40)}
        </code>
      )}{' '}
      {typeof text === 'string' && <Repairs issue={issue} text={text} />}
    </li>
  );
}

export function Alert(): ReactElement | null {
  const issues = useLab((state) => state.issues);
  const trouble = useLab((state) => state.trouble);
  if (issues.length === 0 && !trouble) return null;
  return (
    <div role="alert" className="alert">
      <ul>
        {trouble && (
          <li>
            <strong>{trouble.title}:</strong> {trouble.message}
          </li>
        )}
        {issues.map((issue, index) => (
          <Issue key={index} issue={issue} />
        ))}
      </ul>
      {issues.length === 0 && (
        <button onClick={() => useLab.setState({ trouble: undefined })}>Dismiss</button>
      )}
    </div>
  );
}
