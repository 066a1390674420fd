import { expect, test } from 'vitest';
import {
  checkSequence,
  readSequenceFile,
  sequenceIn,
  writeSequenceFile,
} from '../src/catalog/lessons/sequence';
import { decodeLink } from '../src/scenario/link';
import { sequenceLink } from '../src/ui/lessons/pairs';
import { expandStep } from '../src/ui/lessons/place';
import { readView, writeView } from '../src/ui/link/view-codec';
import frozen from './fixtures/sequence-v1.json';

const pairsOf = (link) => decodeLink(link).view;

test('the frozen link and file open whole', async () => {
  expect(sequenceIn(pairsOf(frozen.link))).toEqual(frozen.file);
  expect(readSequenceFile(JSON.stringify(frozen.file))).toEqual(frozen.file);
  expect((await expandStep(pairsOf(frozen.link))).source).toMatchObject({ scenario: { starts: [[2]] } });
  expect(await expandStep({ ...pairsOf(frozen.link), step: '2' })).toMatchObject({
    source: { example: 'double-integrator' },
    view: { page: 'stress', 'stress.runs': '5', step: '2' },
  });
});

test('a sequence survives its file, its link and the view', () => {
  expect(readSequenceFile(writeSequenceFile(frozen.file))).toEqual(frozen.file);
  expect(sequenceIn(writeView(readView(pairsOf(sequenceLink(frozen.file, 1)))))).toEqual(frozen.file);
});

test('a scenario is not taken for a sequence', () => {
  expect(readSequenceFile('{"version": 1, "problem": {"parameters": {"sequence": 1}}}')).toBeUndefined();
});

test('a link is refused wherever it was cut', () => {
  for (let end = frozen.link.indexOf('&sequence.title'); end < frozen.link.length; end++)
    expect(() => sequenceIn(pairsOf(frozen.link.slice(0, end)))).toThrow(/cut short/);
});

test('limits and newer versions are named', () => {
  const step = frozen.file.steps[0];
  const withSteps = (steps) => () => checkSequence({ ...frozen.file, steps });
  expect(withSteps(Array(101).fill(step))).toThrow(/steps.*100/);
  expect(withSteps([{ ...step, caption: 'x'.repeat(2001) }])).toThrow(/caption.*2,?000/);
  expect(withSteps([{ ...step, screen: 'https://example.org/' }])).toThrow(/screen/);
  expect(withSteps([{ ...step, screen: `s=${'A'.repeat(800_000)}` }])).toThrow(/800,000/);
  expect(() => readSequenceFile('{"sequence": 2}')).toThrow(/newer version/);
  expect(() => sequenceIn({ sequence: '2' })).toThrow(/newer version/);
});

test('a lesson’s link names what is wrong with it', async () => {
  await expect(expandStep({ lesson: 'nothing' })).rejects.toThrow(/no lesson "nothing"/);
  for (const step of ['0', '99', 'x'])
    await expect(expandStep({ lesson: 'lqr', step })).rejects.toThrow(/no step/);
});
