import { classroomId, type Example, EXAMPLES } from '../../catalog/examples';
import { findMethod } from '../../methods/registry';

export interface GalleryCard extends Example {
  /** The same example at the size of its paper. */
  paper?: Example;
}

export const CARDS: readonly GalleryCard[] = EXAMPLES.filter(({ id }) => classroomId(id) === id).map(
  (example) => ({
    ...example,
    paper: EXAMPLES.find(({ id }) => id === `${example.id}-paper`),
  }),
);

/** Without case, accents or punctuation, so that "cart pole" finds "Cart-pole". */
const plain = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ');

function textOf({ id, title, description, group, methods, paper }: GalleryCard): string {
  const methodTitles = methods.map((method) => findMethod(method)?.title);
  return plain(
    [id, title, description, group, ...methods, ...methodTitles, paper?.title, paper?.description].join(' '),
  );
}

/** The cards that hold every word of the query. */
export function searchCards(query: string): GalleryCard[] {
  const words = plain(query).split(' ');
  return CARDS.filter((card) => {
    const text = textOf(card);
    return words.every((word) => text.includes(word));
  });
}
