import fc from 'fast-check';
import { expect, test } from 'vitest';
import frozen from '../../tests/fixtures/matrix-text-v1.json';
import { readScenarioFile } from './file';
import { InputError } from './input-error';
import { decodeLink } from './link';
import { readMatrix, writeMatrix } from './matrix';
import { resolveScenario } from './resolve';

const read = (content) => readMatrix(content, ['problem', 'A']);
const M = [
  [1.5, -2],
  [0, 4],
];
const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a comment\n${body}\n`;

test.each([
  ['MATLAB', 'A = [1.5, -2; 0 4];'],
  ['MATLAB', '% plant [SI]\nA = [1.5 ... first\n  -2 % row 1\n 0 4\n]'],
  ['MATLAB', "[1.5 0; −2 4]'"],
  ['MATLAB', '0.5*[3 -4; 0 8]'],
  ['MATLAB', '-[-3 4; 0 -8]/2'],
  ['MATLAB', "[[1.5; 0], [-2 4]']"],
  ['MATLAB', '1.5 -2; 0 4'],
  ['NumPy', 'import numpy as np\nA = np.array([[1.5, -2.],\n  [0, 4]], dtype=np.float64)  # plant'],
  ['NumPy', '[[ 1.5 -2. ]\n [ 0.\n   4. ]]'],
  ['NumPy', 'array([[1.5e+00, 0], [-2, 4]]).T'],
  ['MATLAB', '(1.5 -2; 0 4)'],
  ['NumPy', 'np.matrix("1.5 -2; 0 4")'],
  ['JSON', '{{1.5, -2}, {0, 4}}'],
  ['JSON', '((1.5, -2), (0, 4))'],
  ['JSON', '[\n [1.5, -2],\n [0,\n "4"],\n]'],
  ['LaTeX', '$A = \\begin{bmatrix} 1{,}5 & -2 \\\\ 0 & 4 \\\\ \\end{bmatrix}$.'],
  ['LaTeX', '2\\left[\\begin{array}{cc} .75 & 0 \\\\ -1 & 2 \\end{array}\\right]^T'],
  ['tab-separated table', '1,5\t-2\r\n0\t4\r\n'],
  ['tab-separated table', '\tx\tv\nx\t1.5\t-2\nv\t0\t4'],
  ['CSV', '\ufeffPlant matrix 2024\n\n"x, in m",v\n"1.5","-2"\n,\n0,4,\n'],
  ['CSV', ',0,1\n0,1.5,-2\n1,0,4\n'],
  ['CSV', '"1,5",-2\n0,4'],
  ['CSV with semicolons', 'sep=;\nx;v\n1,5;−2\n0;4,000\n'],
  ['CSV with semicolons', Buffer.from('\ufeff1,5;-2\r\n0;4\r\n', 'utf16le')],
  ['columns of text', 'A =\n\n   1.0e+01 *\n\n    0.1500   -0.2000\n         0    0.4000\n'],
  ['Matrix Market', market('array real general', '2 2\n1.5\n0\n-2\n4D0')],
  ['Matrix Market', market('coordinate real general', '2 2 3\n1 1 1.5\n2 2 4\n1 2 -2')],
])('reads %s: %j', (format, content) => {
  expect(read(content)).toMatchObject({ format, rows: M });
});

test.each([
  [
    '[1, 0.1+0.2; 0.3 2]',
    [
      [1, '0.1+0.2'],
      [0.3, 2],
    ],
  ],
  ['[1 -2]', [[1, -2]]],
  [
    'diag(1, -1)',
    [
      [1, 0],
      [0, -1],
    ],
  ],
  ['[1 - 2]', [['1 - 2']]],
  ['[-k/m max(1, 2) 2 *pi]', [['-k/m', 'max(1, 2)', '2 *pi']]],
  [
    '[zeros(2,1) eye(2); 7 ones(1,2)]',
    [
      [0, 1, 0],
      [0, 0, 1],
      [7, 1, 1],
    ],
  ],
  [
    'q*diag([1 2])',
    [
      ['q', 0],
      [0, '2*q'],
    ],
  ],
  ['1e-3*np.eye(1)', [[0.001]]],
  ['np.zeros((2, 1))', [[0], [0]]],
  ['R = 0.1;', [[0.1]]],
  ['0,5', [[0.5]]],
  ['0,5\n1', [[0.5], [1]]],
  [
    '１．５,2-\n3,4',
    [
      [1.5, -2],
      [3, 4],
    ],
  ],
  ['rho', [['rho']]],
  [
    '0,1\n-k/m,-c',
    [
      [0, 1],
      ['-k/m', '-c'],
    ],
  ],
  [
    '1.234,5;1 000\n0,5;2',
    [
      [1234.5, 1000],
      [0.5, 2],
    ],
  ],
  [
    market('array real symmetric', '2 2\n1\n2\n3'),
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    market('array real skew-symmetric', '2 2\n5'),
    [
      [0, -5],
      [5, 0],
    ],
  ],
  [
    market('coordinate pattern symmetric', '2 2 2\n1 1\n2 1'),
    [
      [1, 1],
      [1, 0],
    ],
  ],
])('reads the entries of %j', (text, rows) => {
  expect(read(text).rows).toEqual(rows);
});

test.each([
  ['1,5\n2,5', /ambiguous/],
  ['[1,5 2,5]', /decimal commas/],
  ['[[1 2] [3 4]]', /side by side/],
  ['[a -b]', /two entries/],
  ['a,b\n1,2', /"a b" was left out/],
])('says how it read %j', (text, note) => {
  expect(read(text).notes.join(' ')).toMatch(note);
});

test.each([
  ['', /no matrix/],
  ['[]', /no matrix/],
  ['[1 2; 3 4; 5]', /Row 3 has 1 entry, but row 1 has 2/],
  ['1,2,3\n4', /Row 2 has 1 entry/],
  ['#DIV/0!,2\n3,4', /row 1, column 1 is no finite number/],
  ['1,(2)\n3,4', /"\(2\)" in row 1, column 2 is ambiguous/],
  ['1,,2\n3,4,5', /row 1, column 2 is empty/],
  ['[1 2; 3 4', /"]" is missing/],
  ['1,2;3,4', /ambiguous/],
  ['1,000;2\n3;4', /"1,000" in row 1, column 1 is ambiguous/],
  ['1.000;2,5\n3;4', /"1.000" in row 1, column 1 is ambiguous/],
  ['eye(2) + 2*eye(2)', /not added to/],
  ["[1 0]'*[1 0]", /not added to or multiplied/],
  ['A = [1];\nB = [2];', /one matrix at a time/],
  ['[[1 2 ... 8 9]\n ...\n [1 2 ... 8 9]]', /Print it whole/],
  ['eye(100000)', /limit is 2000/],
  [market('coordinate real general', '1000000000 3 0'), /limit is 2000/],
  [market('coordinate real general', '2 2 2\n1 1 1'), /calls for 2 entries/],
  [market('coordinate real general', '2 2 1\n3 1 1'), /no entry of a 2 × 2/],
  [market('array complex general', '1 1\n1 2'), /complex/],
])('refuses %j', (text, message) => {
  expect(() => read(text)).toThrow(message);
  expect(() => read(text)).toThrow(/^problem\.A: /);
});

const matrices = (entry) =>
  fc
    .integer({ min: 2, max: 4 })
    .chain((width) =>
      fc.array(fc.array(entry, { minLength: width, maxLength: width }), { minLength: 2, maxLength: 4 }),
    );
const numbers = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);

test('what is written reads back, formulas too', () => {
  const formulas = fc.constantFrom('-k/m', '2 x', 'a -b', 'a - b', 'max(1, 2)', '\\frac{g}{l}', '0,5');
  fc.assert(
    fc.property(matrices(fc.oneof(numbers, formulas)), (rows) => {
      expect(read(writeMatrix(rows)).rows).toEqual(rows);
    }),
    { seed: 1 },
  );
});

test('any numbers survive JSON and tables', () => {
  fc.assert(
    fc.property(matrices(numbers), fc.constantFrom(',', ';', '\t', '  ', ', '), (rows, delimiter) => {
      expect(read(JSON.stringify(rows, null, 1)).rows).toEqual(rows);
      expect(read(rows.map((row) => row.join(delimiter)).join('\n')).rows).toEqual(rows);
    }),
    { seed: 1 },
  );
});

test('any text gives a rectangle or an input error', () => {
  const piece = fc.constantFrom(
    ...'[[]](),,;;\n\n\t  \'"*/-+.%#&=:|120xe',
    '...',
    'eye(',
    'diag(',
    'np.array(',
    'zeros(2)',
    '1,5',
    '\\begin{bmatrix}',
    '\\end{bmatrix}',
    '\\\\',
    'sep=;\n',
    '%%MatrixMarket matrix array real symmetric\n',
    '%%MatrixMarket matrix coordinate pattern general\n',
  );
  const contents = fc.oneof(fc.string({ unit: piece, maxLength: 14 }), fc.uint8Array());
  fc.assert(
    fc.property(contents, (content) => {
      try {
        const { rows } = read(content);
        return rows.every(
          (row) =>
            row.length === rows[0].length &&
            row.every((entry) => typeof entry === 'string' || Number.isFinite(entry)),
        );
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 20_000 },
  );
});

test('the frozen file and link with matrices as text open whole', () => {
  const scenario = readScenarioFile(JSON.stringify(frozen.file));
  expect(scenario.problem).toEqual({ ...frozen.file.problem, ...frozen.matrices });
  expect(decodeLink(frozen.link).source).toEqual({ scenario });
  expect(resolveScenario(scenario).problem).toMatchObject({
    A: [
      [0, 1],
      [-2, 0],
    ],
  });
});
