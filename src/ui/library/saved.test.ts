import { afterEach, expect, test, vi } from 'vitest';
import frozen from '../../../tests/fixtures/stored-v1.json';
import { solveScenario } from '../../study/report';
import { listSaved } from './saved';
import { lastUnfinished } from './unfinished';

function stock(items) {
  const keys = Object.keys(items);
  vi.stubGlobal('localStorage', {
    length: keys.length,
    key: (k) => keys[k],
    getItem: (key) => items[key] ?? null,
  });
}

afterEach(() => vi.unstubAllGlobals());

test('the frozen named problem opens whole, and means what it meant', async () => {
  stock({ ...frozen.named, ...frozen.unfinished });
  const [entry, ...others] = listSaved();
  expect(others).toEqual([]);
  expect(entry).toMatchObject({ name: 'Spring', savedAt: new Date('2026-12-21T15:00:00Z') });
  expect(entry.scenario).toEqual(JSON.parse(entry.text).scenario);
  const { runs } = await solveScenario(entry.scenario);
  expect(runs[0].starts[0].value).toBeCloseTo(Math.hypot(0.5, 1) - 0.5, 10);
});

test('the frozen unfinished problem keeps its faults and its draft', () => {
  stock(frozen.unfinished);
  expect(lastUnfinished()).toMatchObject({
    fragment: '#example=heat',
    scenario: { problem: { dynamics: ['sinn(x)'] } },
    editor: { editing: true, proposing: true, drafts: { 'problem.runningCost': 'u^2 + (x' } },
  });
});

test.each([
  ['{"format":2}', /newer version/],
  ['null', /damaged/],
  ['{"format":1,"scenario":{}}', /damaged/],
])('the entry %s is listed with its fault', (text, fault) => {
  stock({ 'bellman-lab.problem.Odd': text });
  expect(listSaved()).toEqual([{ name: 'Odd', text, fault: expect.stringMatching(fault) }]);
});
