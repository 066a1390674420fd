/** The work that the page can hand to its pool. A task takes one request of plain data, and yields as it goes. */
import type { AsyncWork } from '../../study/work';

export const TASKS = {
  planComparison: async () => (await import('./compare')).plan,
  compareRow: async () => (await import('./compare')).row,
  successMap: async () => (await import('./compare')).success,
  valueSlice: async () => (await import('./compare')).slice,
  gaps: async () => (await import('../../study/compare/yardstick')).measureGaps,
  residual: async () => (await import('./check')).residual,
  trueError: async () => (await import('./check')).trueError,
  convergence: async () => (await import('./check')).convergence,
  sweep: async () => (await import('./check')).sweep,
  timing: async () => (await import('./check')).timing,
  stress: async () => (await import('./check')).stressed,
  cloud: async () => (await import('./cloud')).cloud,
  advice: async () => (await import('./advice')).advice,
  paperEntry: async () => (await import('./papers')).paperEntry,
};

export type TaskName = keyof typeof TASKS;
type Loaded<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type TaskRequest<Name extends TaskName> = Parameters<Loaded<Name>>[0];
export type TaskResult<Name extends TaskName> =
  ReturnType<Loaded<Name>> extends AsyncWork<infer Result> ? Result : never;
