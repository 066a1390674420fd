export type FieldPath = readonly (string | number)[];

/** One thing wrong with the input. Plain data, so that it can leave a worker. */
export interface InputIssue {
  /** From the root of the scenario; empty for a damaged file or link. */
  path: FieldPath;
  message: string;
  /** The characters at fault, when the field is a formula. */
  span?: { start: number; end: number };
  /** The whole formula as it was probably meant. */
  suggestion?: string;
  /** A name that is not declared and could become a parameter. */
  unknownName?: string;
}

/** `['problem', 'dynamics', 1]` reads `problem.dynamics[1]`. */
export function fieldName(path: FieldPath): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i ? `.${key}` : key)).join('');
}

export function describeIssue({ path, message }: InputIssue): string {
  return path.length ? `${fieldName(path)}: ${message}` : message;
}

/** The user's input cannot be used, as opposed to a solver that fails on valid input. */
export class InputError extends Error {
  readonly issues: readonly InputIssue[];

  constructor(issues: readonly InputIssue[]) {
    super(issues.map(describeIssue).join('\n'));
    this.name = 'InputError';
    this.issues = issues;
  }

  static at(path: FieldPath, message: string): InputError {
    return new InputError([{ path, message }]);
  }
}

/** What to say of anything that was thrown. */
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
