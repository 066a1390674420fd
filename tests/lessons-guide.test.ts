import katex from 'katex';
import { expect, test } from 'vitest';
import { METHODS } from '../src/methods/registry';
import { partsOf } from '../src/ui/guide/explanation';
import { answersIn, QUESTIONS, sampleProblem } from '../src/ui/guide/questions';
import { advice } from '../src/worker/tasks/advice';

async function adviceOn(given) {
  const answers = { ...answersIn({}), ...given };
  const work = advice({ problem: sampleProblem(answers), needsFeedback: answers.need === 'feedback' });
  for (;;) {
    const { done, value } = await work.next();
    if (done) return value;
  }
}

test('every set of answers describes a valid problem', async () => {
  const sets = Object.entries(QUESTIONS).reduce(
    (sofar, [key, { answers }]) =>
      sofar.flatMap((set) => Object.keys(answers).map((answer) => ({ ...set, [key]: answer }))),
    [{}],
  );
  for (const set of sets) expect((await adviceOn(set)).methods).toHaveLength(METHODS.length);
});

test.each([
  [{}, 'accelerated-policy-iteration'],
  [{ size: 'field', kind: 'linear', bounds: 'no' }, 'lqr'],
  [{ end: 'fixed' }, 'pontryagin'],
])('%o leads to %s', async (answers, id) => {
  expect((await adviceOn(answers)).proposal).toMatchObject({ id, whyNot: undefined });
});

test('the answers narrow the list', async () => {
  const { methods } = await adviceOn({ size: 'many', need: 'feedback' });
  const whyNot = (method) => methods.find(({ id }) => id === method).whyNot;
  expect(whyNot('value-iteration')).toMatch(/grid/);
  expect(whyNot('pontryagin')).toMatch(/no feedback/);
  expect(whyNot('mpc')).toBeUndefined();
});

test.each(METHODS)('$id explains itself', ({ explanation, citation }) => {
  for (const text of [explanation.idea, explanation.useWhen, explanation.failsWhen, citation])
    expect(text.length).toBeGreaterThan(20);
  for (const part of partsOf(explanation.equation)) expect(() => katex.renderToString(part)).not.toThrow();
});
