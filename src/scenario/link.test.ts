import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import frozen from '../../tests/fixtures/links-v1.json';
import { InputError } from './input-error';
import { LIMITS } from './limits';
import { decodeLink, encodeLink } from './link';
import { resolveScenario } from './resolve';

const [{ scenario }] = frozen;
const link = encodeLink(scenario);
const byZlib = (text: string) => `#s=${deflateRawSync(text).toString('base64url')}`;

test.each(frozen)('the frozen link "$scenario.title" opens whole', (sample) => {
  expect(decodeLink(`https://example.org/lab/${sample.link}`)).toEqual({
    source: { scenario: sample.scenario },
    view: sample.view,
  });
  expect(resolveScenario(sample.scenario).problem.kind).toBe(sample.scenario.problem.kind);
});

test('links are plain raw deflate, in both directions', () => {
  expect(JSON.parse(inflateRawSync(Buffer.from(link.slice(3), 'base64url')).toString())).toEqual(scenario);
  expect(decodeLink(byZlib(JSON.stringify(scenario))).source).toEqual({ scenario });
});

test('any title, number and view survives the round trip', () => {
  const text = fc.string({ unit: 'grapheme' });
  const duration = fc.double({ min: 1e-300, noNaN: true, noDefaultInfinity: true });
  const views = fc.dictionary(
    text.filter((key) => key !== 's'),
    text,
  );
  fc.assert(
    fc.property(fc.record({ title: text, duration }), views, (change, view) => {
      const changed = { ...scenario, ...change };
      expect(decodeLink(encodeLink(changed, view))).toEqual({ source: { scenario: changed }, view });
    }),
    { seed: 1 },
  );
});

test('a link of many chunks survives the round trip', () => {
  const large = { ...scenario, description: Array.from({ length: 30_000 }, (_, i) => Math.sin(i)).join() };
  expect(decodeLink(encodeLink(large)).source).toEqual({ scenario: large });
});

test('examples, bare addresses and links from a mail are read', () => {
  expect(decodeLink('#example=heat&run=1')).toEqual({ source: { example: 'heat' }, view: { run: '1' } });
  expect(decodeLink('https://example.org/?s=1')).toEqual({ source: undefined, view: {} });
  expect(decodeLink(`${link.slice(0, 70)}\r\n${link.slice(70)}).`).source).toEqual({ scenario });
});

test('a link cut anywhere says so', () => {
  for (let length = 3; length < link.length - 2; length++) {
    expect(() => decodeLink(link.slice(0, length))).toThrow(/damaged: it was cut short/);
  }
});

test('other faults have their own messages', () => {
  expect(() => decodeLink(link.replace('s=', 's=*'))).toThrow(/damaged: some of its characters/);
  expect(() => decodeLink(byZlib('no JSON'))).toThrow(/damaged: some of its characters/);
  expect(() => decodeLink(byZlib('{"version": 2, "new": 1}'))).toThrow(/newer version/);
  expect(() => decodeLink(byZlib(' '.repeat(LIMITS.documentBytes + 1)))).toThrow(/limit of 32 MB/);
});

test('a changed character gives a scenario or an input error', () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: link.length }), fc.string({ maxLength: 2 }), (at, text) => {
      try {
        resolveScenario(decodeLink(link.slice(0, at) + text + link.slice(at + 1)).source.scenario);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 2, numRuns: 2000 },
  );
});
