import type { Model } from '../../model/model';

/** The Riccati sweep is dense in the states and controls. */
const MOST_VARIABLES = 420;

/** What both methods of the family need. */
export function whyNoTrajectory({ controls, controlCount, stateCount }: Model): string | undefined {
  if (controlCount === 0) return 'needs a control; this problem has none';
  if (controls.set?.kind === 'list') {
    return 'needs controls that can vary continuously; this problem picks them from a list';
  }
  if (stateCount + controlCount > MOST_VARIABLES) {
    return `takes at most ${MOST_VARIABLES} states and control values together; this problem has ${stateCount + controlCount}`;
  }
  return undefined;
}

/** The matrices of a sweep and the stages of the scheme, on so many intervals. */
export function transcriptionBytes({ stateCount: n, controlCount: m }: Model, intervals: number): number {
  return intervals * (8 * 4 * n * (n + 4 * m) + 20_000);
}
