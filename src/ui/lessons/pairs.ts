/** Where a student is in a lesson or a sequence. It is kept among the view's settings, and so in every link. */
import { type Sequence, sequencePairs } from '../../catalog/lessons/sequence';

export type Pairs = Readonly<Record<string, string | undefined>>;

export const isTeachingKey = (key: string): boolean => /^(lesson|step|answer|sequence(\..+)?)$/.test(key);

export const isTeaching = ({ lesson, sequence }: Pairs): boolean => (lesson ?? sequence) !== undefined;

/** The results would give the answer away. */
export const awaitsPrediction = ({ lesson, answer }: Pairs): boolean => lesson !== undefined && !answer;

/** Links count steps from 1. */
export const stepIndex = ({ step }: Pairs): number => parseInt(step ?? '1') - 1;

export const lessonLink = (id: string, index: number): string => `#lesson=${id}&step=${index + 1}`;

export const sequenceLink = (sequence: Sequence, index: number): string =>
  `#${new URLSearchParams({ step: String(index + 1), ...sequencePairs(sequence) })}`;

export const withoutTeaching = (pairs: Iterable<[string, string]>): Record<string, string> =>
  Object.fromEntries([...pairs].filter(([key]) => !isTeachingKey(key)));
