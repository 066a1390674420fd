import fc from 'fast-check';
import { expect, test } from 'vitest';
import frozen from '../../tests/fixtures/links-v1.json';
import { readScenarioFile, writeScenarioFile } from './file';
import { InputError } from './input-error';
import { resolveScenario } from './resolve';

const [{ scenario }] = frozen;
const text = writeScenarioFile(scenario);

test.each(frozen)('"$scenario.title" is written as plain JSON', (sample) => {
  expect(JSON.parse(writeScenarioFile(sample.scenario))).toEqual(sample.scenario);
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(text, 'utf16le')],
  ['a Markdown fence', `\`\`\`json\r\n${text}\`\`\`\r\n`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['comments and trailing commas', `// a 5" rod\n${text.replace(/\n}/, ', /* end */ }')}`],
  ['non-breaking indents', text.replaceAll('  ', '\u00a0\u00a0')],
])('a file with %s is read', (_, content) => expect(readScenarioFile(content)).toEqual(scenario));

test.each([
  ['', /empty/],
  ['{"min": NaN}', /NaN is not a number/],
  ['{"min": -pi}', /double quotes/],
  ['[]', /is an object.*not a list/],
  ['{\n  "version": 1\n  "title": ""}', /comma is missing \(line 3, column 3\)/],
  ['{"problem": {"A": 1, "A": 2}}', /^problem.A: "A" is given twice \(line 1, column 22\)/],
  ["{'version': 1}", /double quotes/],
  ['{"title": "\\sin"}', /backslash/],
  ['{"title": ""', /closing }/],
  [text.replace('θ² + u²', '\\nu'), /doubled: write \\\\nu/],
  ['['.repeat(100_000), /nested/],
  [Buffer.from('{\n"title": "Größe"}', 'latin1'), /not UTF-8.*line 2/],
  [text.replace('"duration": 10', '"duration": 1e999'), /^duration: .*Infinity/],
])('fault %# is explained', (content, message) => expect(() => readScenarioFile(content)).toThrow(message));

test('a very long string is read', () => {
  const long = { ...scenario, description: 'a"'.repeat(1e6) };
  expect(readScenarioFile(JSON.stringify(long)).description).toHaveLength(2e6);
});

function expectNoCrash(content: string | Uint8Array) {
  try {
    resolveScenario(readScenarioFile(content));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).not.toMatch(/undefined|Invalid input/);
  }
}

test('any bytes give a scenario or an input error', () => {
  fc.assert(fc.property(fc.uint8Array(), expectNoCrash), { seed: 3, numRuns: 1000 });
});

test.each(frozen)('no wrong value in any field of "$scenario.title" causes a crash', (sample) => {
  let fields = 0;
  JSON.stringify(sample.scenario, (_, value) => (fields++, value));
  for (const wrong of [undefined, null, true, -1, 0, 1e300, '', 'x', 'constructor', [], [[]], [1], {}]) {
    for (let target = 1; target < fields; target++) {
      let index = 0;
      expectNoCrash(JSON.stringify(sample.scenario, (_, value) => (index++ === target ? wrong : value)));
    }
  }
});
