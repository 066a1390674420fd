import { describeIssue, type InputError } from '../scenario/input-error';
import { printable } from './table';

export function describeInputError({ issues }: InputError): string {
  return issues
    .flatMap((issue) => [
      describeIssue(issue) + (issue.span ? ` (at character ${issue.span.start + 1})` : ''),
      ...(issue.suggestion ? [`  Try: ${issue.suggestion}`] : []),
    ])
    .map(printable)
    .join('\n');
}
