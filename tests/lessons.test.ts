import katex from 'katex';
import { describe, expect, test } from 'vitest';
import { LESSONS } from '../src/catalog/lessons';
import { FACT, screenOf, withFacts } from '../src/catalog/lessons/setup';
import { readingsOf } from './support/lesson-readings';

const textsOf = (step) => [step.title, step.text, step.question, ...step.choices, step.answer, step.tryIt];
const NUMBER =
  /\d|\b(two|three|four|five|six|seven|eight|nine|ten|dozen|hundred|thousand|million|billion|twice|half)\b/i;

/** Squares and a bare zero in a formula are notation, not findings. */
const strayNumber = (text) =>
  NUMBER.exec(
    text
      .replace(FACT, '')
      .replace(/\$[^$]*\$/g, (formula) => formula.replace(/\^[23]|(?<![\d.])0(?![\d.])/g, '')),
  )?.[0];

/** A whole number must be met as closely as one with a decimal, so that "1" does not pass for 1.4. */
function allowance([text, , within]) {
  if (within) return within * Math.abs(Number(text));
  return 0.5 * 10 ** -(text.split('.')[1]?.length ?? 1);
}

test('a number outside a fact is caught', () => {
  expect(['It costs 3.', '$x=0.5$', '$x^2=10$', 'twice as far'].map(strayNumber)).not.toContain(undefined);
  expect(strayNumber('It costs @cost where $x^2=0$.')).toBeUndefined();
});

test('released lessons keep their ids', () => {
  const ids = [
    'value-function',
    'iterations',
    'lqr',
    'bang-bang',
    'maximum-principle',
    'feedback',
    'dimension',
    'scaling',
  ];
  expect(LESSONS.map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
});

describe.each(LESSONS)('$id', ({ steps, title, summary }) => {
  test('has five to eight steps', () => {
    expect(steps.length).toBeGreaterThanOrEqual(5);
    expect(steps.length).toBeLessThanOrEqual(8);
    expect(strayNumber(`${title} ${summary}`)).toBeUndefined();
  });

  test.each(steps)('$title', { timeout: 120_000 }, async (step) => {
    const { facts = {}, claims = {}, right, choices } = step;
    const whole = textsOf(step).join('\n');
    const faults = textsOf(step).flatMap((text) => strayNumber(text) ?? []);
    expect(new Set(Array.from(whole.matchAll(FACT), ([, name]) => name))).toEqual(
      new Set(Object.keys(facts)),
    );
    for (const [, formula] of withFacts(step, whole).matchAll(/\$([^$]*)\$/g)) katex.renderToString(formula);

    const shown = await readingsOf(await screenOf(step.setup));
    const tried = step.tried && (await readingsOf(await screenOf(step.setup, step.tried)));
    expect(shown.heavy).toBeUndefined();
    for (const [name, fact] of Object.entries(facts)) {
      const found = fact[1](shown, tried);
      if (!(Math.abs(found - Number(fact[0])) <= allowance(fact)))
        faults.push(`@${name} is ${found}, not ${fact[0]}`);
      if (fact[2] && !new RegExp(`about \\$?@${name}\\b`, 'i').test(whole))
        faults.push(`@${name} needs "about"`);
    }
    for (const [words, holds] of Object.entries(claims)) {
      if (!whole.includes(words)) faults.push(`"${words}" is not in the text`);
      if (!holds(shown, tried)) faults.push(`"${words}" is false`);
    }
    if (!choices[right[0]] || !right[1](shown, tried)) faults.push('the marked answer is wrong');
    expect(faults.join('; ')).toBe('');
  });
});
