import { LESSONS } from '../../catalog/lessons';
import type { Step } from '../../catalog/lessons/lesson';
import { type Sequence, sequenceIn } from '../../catalog/lessons/sequence';
import { screenOf } from '../../catalog/lessons/setup';
import { InputError } from '../../scenario/input-error';
import { decodeLink, type Link } from '../../scenario/link';
import { lessonLink, type Pairs, sequenceLink, stepIndex, withoutTeaching } from './pairs';

export type Place = {
  title: string;
  index: number;
  count: number;
  linkTo(index: number): string;
} & ({ step: Step } | { sequence: Sequence });

function indexAmong(count: number, pairs: Pairs): number {
  const index = stepIndex(pairs);
  if (index >= 0 && index < count) return index;
  throw InputError.at(['step'], `there is no step "${pairs.step ?? 1}"; the last is ${count}.`);
}

/** Throws `InputError` if the pairs name no step. */
export function placeOf(pairs: Pairs): Place {
  if (pairs.lesson === undefined) {
    const sequence = sequenceIn(pairs);
    const count = sequence.steps.length;
    const linkTo = (index: number): string => sequenceLink(sequence, index);
    return { title: sequence.title || 'Sequence', index: indexAmong(count, pairs), count, linkTo, sequence };
  }
  const lesson = LESSONS.find(({ id }) => id === pairs.lesson);
  if (!lesson) throw InputError.at(['lesson'], `there is no lesson "${pairs.lesson}". See the page Lessons.`);
  const { id, title, steps } = lesson;
  const index = indexAmong(steps.length, pairs);
  return { title, index, count: steps.length, linkTo: (k) => lessonLink(id, k), step: steps[index] };
}

/** The ordinary link that a step's link stands for. */
export async function expandStep(pairs: Record<string, string>): Promise<Link> {
  const place = placeOf(pairs);
  if ('step' in place) {
    const { scenario, view } = await screenOf(place.step.setup);
    return { source: { scenario }, view: { ...view, ...pairs } };
  }
  const { source, view } = decodeLink(place.sequence.steps[place.index].screen);
  return { source, view: { ...withoutTeaching(Object.entries(view)), ...pairs } };
}
