import type { Lesson } from './lessons/lesson';

const files = import.meta.glob<Lesson>('./lessons/course/*.ts', { eager: true, import: 'lesson' });

/** A lesson's id, which is in links, is the name of its file. */
export const LESSONS: readonly (Lesson & { id: string })[] = Object.entries(files)
  .map(([path, lesson]) => ({ ...lesson, id: path.slice('./lessons/course/'.length, -'.ts'.length) }))
  .toSorted((a, b) => a.order - b.order);
