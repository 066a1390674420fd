/** Links as a release wrote them, which between them use every method and the optional fields of a problem. */
import { expect, test } from 'vitest';
import { decodeLink } from '../src/scenario/link';
import { Study } from '../src/study/study';
import links from './fixtures/method-links-v1.json';

test.each(Object.entries(links))('%s opens whole, and its options stay in force', (_name, link) => {
  const { scenario } = decodeLink(link).source;
  const study = new Study(scenario);
  expect(study.scenario).toMatchObject(scenario);
  expect(study.runs.flatMap(({ plan }) => plan.refusal ?? [])).toEqual([]);
});
