import { describe, expect, test } from 'vitest';
import { writeDocument } from '../cli/reproduce/document';
import { findMethod } from '../methods/registry';
import { Study } from '../study/study';
import { finish } from '../study/work';
import { checkEntry } from './checking/check';
import { cellsOf, scenariosOf } from './checking/scenarios';
import { ALL_ENTRIES, PAPERS, selectEntries } from './papers';

const entryOf = (id) => selectEntries(id)[0];
const check = (entry) => finish(checkEntry(entry));

describe('the data', () => {
  test('have unique ids', () => {
    const ids = [...PAPERS, ...ALL_ENTRIES].map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
  });

  test.each(ALL_ENTRIES)('of $id make valid scenarios with known options', async (entry) => {
    for (const cell of cellsOf(entry)) {
      for (const { runs } of [
        ...(await scenariosOf(entry, cell, false)),
        ...(await scenariosOf(entry, cell, true)),
      ]) {
        expect(findMethod(runs[0].method).options.safeParse(runs[0].options).error).toBeUndefined();
      }
    }
  });

  // A refusal for want of memory would be counted against the paper.
  test.each(ALL_ENTRIES.filter(({ size }) => size === 'long'))(
    'of $id fit the limits',
    { tags: ['long'] },
    async (entry) => {
      const [scenario] = await scenariosOf(entry, cellsOf(entry).at(-1), true);
      expect(new Study(scenario).runs[0].plan.refusal).toBeUndefined();
    },
  );

  test('leave the longest entries to be asked for', () => {
    expect(selectEntries().some(({ onlyOnRequest }) => onlyOnRequest)).toBe(false);
    expect(entryOf('dubins-iterations-161').onlyOnRequest).toBeDefined();
    expect(() => selectEntries('eikonal-error')).toThrow(/Did you mean "eikonal-errors"/);
  });
});

describe('outcomes', () => {
  test.each([
    ['kink-order', 'reproduced'],
    ['eikonal-errors', 'corrected'],
    ['pod-nonlinear-control', 'corrected'],
    ['kink-iterations', 'reproduced'],
    ['kink-policy-iterations', 'not-reproduced'],
    ['kink-discounts-coarse', 'corrected'],
  ])('%s is %s', async (id, outcome) => expect((await check(entryOf(id))).outcome).toBe(outcome));

  test.each(['stokes-errors', 'stokes-growth', 'delay-reactor-target-cost'])(
    '%s is reproduced',
    { tags: ['long'] },
    async (id) => expect((await check(entryOf(id))).outcome).toBe('reproduced'),
  );

  test('a correction that one figure needs binds the others too', async () => {
    const entry = entryOf('kink-discounts-coarse');
    const rows = [{ ...entry.rows[0], expected: [200] }, entry.rows[1]];
    expect((await check({ ...entry, rows })).figures).toMatchObject([
      { computed: 200, corrected: 112, outcome: 'not-reproduced' },
      { computed: 362, corrected: 203, outcome: 'corrected' },
    ]);
  });

  test('come from the run', async () => {
    const entry = entryOf('kink-order');
    const wrong = await check({ ...entry, rows: [{ ...entry.rows[0], expected: [2] }] });
    expect(wrong.outcome).toBe('not-reproduced');
    expect(wrong.figures[0].computed).toBeCloseTo(1, 1);
    const unread = await check({ ...entry, columns: [{ ...entry.columns[0], read: 'nothing' }] });
    expect(unread.figures[0].computed).toEqual({ error: 'The run does not report nothing.' });
  });
});

describe('the document', async () => {
  const [first, second] = await Promise.all(
    ['kink-order', 'kink-policy-iterations'].map((id) => check(entryOf(id))),
  );
  const earlier = writeDocument(PAPERS, [first]);

  test('sets each figure beside its own, and calls no reference published', () => {
    expect(earlier).not.toMatch(/\| Published/);
    expect(writeDocument(PAPERS, [second])).toContain('| 81 nodes | 10 → 18 ✗ |\n| 161 nodes | 34 → 34 |');
  });

  test('keeps earlier results', () => {
    expect(writeDocument(PAPERS, [second], earlier)).toBe(writeDocument(PAPERS, [first, second]));
  });

  test('keeps a result when the wording of its entry changes, and drops it when the settings do', () => {
    const changed = (change) =>
      writeDocument([{ ...PAPERS[0], entries: [{ ...entryOf('kink-order'), ...change }] }], [], earlier);
    expect(changed({ notes: ['Reworded.'] })).toMatch(/Reworded.[^]*agrees with the reference/);
    expect(changed({ options: { controls: 3 } })).toContain('**Not run:** `kink-order`');
  });
});
