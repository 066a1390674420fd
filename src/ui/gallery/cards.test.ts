import { expect, test } from 'vitest';
import { EXAMPLES } from '../../catalog/examples';
import { CARDS, searchCards } from './cards';

const found = (query) => searchCards(query).map(({ id }) => id);

test('every example is on exactly one card', () => {
  const ids = CARDS.flatMap(({ id, paper }) => (paper ? [id, paper.id] : [id]));
  expect(ids.toSorted()).toEqual(EXAMPLES.map(({ id }) => id).toSorted());
  expect(CARDS.find(({ id }) => id === 'dubins').paper.id).toBe('dubins-paper');
});

test('a search needs every word, in any order, case or punctuation, and knows the methods', () => {
  expect(found('POLE cart')).toContain('cart-pole');
  expect(found('pendulum quadratic regulator')).toContain('pendulum');
  expect(found('zermelo burgers')).toEqual([]);
  expect(found(' ')).toHaveLength(CARDS.length);
});
