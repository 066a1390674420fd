import { expect, test } from 'vitest';
import { DEFAULT_ROOM, plotId, shows, showsPlot } from './room';
import { readRoom, writeRoom } from './room-codec';

const FROZEN = {
  mode: 'embed',
  show: 'parameters_timeline',
  plots: 'solve.value-function_solve.closed-loop-trajectory',
  full: 'solve.value-function',
};

test('a frozen embed link shows what it names, and is written back unchanged', () => {
  const room = readRoom(FROZEN);
  expect(writeRoom(room)).toEqual(FROZEN);
  expect([shows(room, 'timeline'), shows(room, 'solver')]).toEqual([true, false]);
  expect(showsPlot(room, plotId('solve', 'Closed-loop trajectory'))).toBe(true);
  expect(showsPlot(room, plotId('solve', 'Control'))).toBe(false);
  expect(showsPlot(room, plotId('compare', 'Control'))).toBe(true);
});

test('a plot keeps its name while a count in its title runs', () => {
  expect(plotId('microscope', 'V at iteration 27')).toBe('microscope.v-at-iteration');
  expect(plotId('stress', 'x₁ under stress')).not.toBe(plotId('stress', 'x₂ under stress'));
});

test('an embed without controls survives its link', () => {
  expect(readRoom(writeRoom({ mode: 'embed', controls: [], plots: [] })).controls).toEqual([]);
});

test('a link without a mode keeps the mode, and nonsense is ignored', () => {
  expect(writeRoom(readRoom({}))).toEqual({});
  expect(readRoom({ mode: 'cinema' }, { ...DEFAULT_ROOM, mode: 'present' }).mode).toBe('present');
  expect(readRoom({ mode: 'embed', show: 'constructor_solver' }).controls).toEqual(['solver']);
});
