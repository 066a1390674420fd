import { expect, test } from 'vitest';
import { DEFAULT_VIEW } from '../state/view';
import { readView, writeView } from './view-codec';

test('a view survives its link', () => {
  const view = {
    ...DEFAULT_VIEW,
    run: 2,
    start: 1,
    control: 1,
    surface: true,
    axes: [2, 0],
    through: [-0.5, 1e-7, 3],
    time: 1.25,
  };
  const pairs = {
    run: '2',
    start: '1',
    control: '1',
    plot: 'surface',
    axes: '2_0',
    through: '-0.5_1e-7_3',
    t: '1.25',
  };
  expect(writeView(view)).toEqual(pairs);
  expect(readView(pairs)).toEqual(view);
  expect(writeView(DEFAULT_VIEW)).toEqual({});
});

test('nonsense gives way to the defaults', () => {
  expect(readView({ run: '-1', start: '1.5', axes: '0', through: 'a_b', t: 'Infinity' })).toEqual(
    DEFAULT_VIEW,
  );
});
