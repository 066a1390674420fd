/** The Matrix Market exchange format, in its array and coordinate forms. */
import { quote } from './issues';
import { entryOf, fault, isNumeral, type MatrixReading, tabulate } from './matrix-parts';

/** The factor between an entry and its mirror image. */
const MIRRORS = new Map([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

export function readMatrixMarket(text: string): MatrixReading {
  const [banner, ...rest] = text.trim().split('\n');
  const [, , layout, field, symmetry = 'general'] = banner.trim().toLowerCase().split(/\s+/);
  const mirror = MIRRORS.get(symmetry);
  if (field === 'complex')
    throw fault('This Matrix Market file is complex, and only real matrices are read.');
  if (!['array', 'coordinate'].includes(layout) || mirror === undefined) {
    throw fault('The first line should read like "%%MatrixMarket matrix coordinate real general".');
  }
  const [sizes = [], ...records] = rest.flatMap((line, index) => {
    if (/^\s*(?:%|$)/.test(line)) return [];
    // Fortran writes an exponent with a D.
    const words = line.trim().replace(/d/gi, 'e').split(/\s+/);
    if (!words.every(isNumeral))
      throw fault(`Line ${index + 2} should hold only numbers, not ${quote(line)}.`);
    return [words.map((word) => Number(entryOf(word)))];
  });
  const [height, width, promised] = sizes;
  const isArray = layout === 'array';
  if (sizes.length !== (isArray ? 2 : 3) || !sizes.every((size) => Number.isInteger(size) && size >= 0)) {
    throw fault(
      `The size line should give the rows${isArray ? ' and the columns' : ', the columns and the entries'}.`,
    );
  }
  if (mirror && height !== width)
    throw fault(`A ${symmetry} matrix must be square, not ${height} × ${width}.`);
  const rows = tabulate(height, width, () => 0) as number[][];
  const add = (i: number, j: number, value: number): void => {
    rows[i][j] += value;
    if (mirror && i !== j) rows[j][i] += mirror * value;
  };
  const expect = (found: number, wanted: number): void => {
    if (found !== wanted)
      throw fault(`The size line calls for ${wanted} entries, but the file holds ${found}.`);
  };

  const notes = mirror
    ? [`The file holds one triangle of a ${symmetry} matrix; the other was filled in.`]
    : [];
  if (isArray) {
    const values = records.flat();
    expect(values.length, mirror ? (height * (height + mirror)) / 2 : height * width);
    for (let j = 0, next = 0; j < width; j++) {
      for (let i = mirror ? j + Number(mirror < 0) : 0; i < height; i++) add(i, j, values[next++]);
    }
    return { rows, format: 'Matrix Market', notes };
  }
  expect(records.length, promised);
  if (field === 'pattern') notes.push('The file gives only where the entries are; each was read as 1.');
  let repeats = false;
  records.forEach((record, index) => {
    const [i, j, value = 1] = record;
    if (record.length !== (field === 'pattern' ? 2 : 3) || rows[i - 1]?.[j - 1] === undefined) {
      throw fault(
        `Entry ${index + 1}, ${quote(record.join(' '))}, is no entry of a ${height} × ${width} ${field} matrix.`,
      );
    }
    repeats ||= rows[i - 1][j - 1] !== 0;
    add(i - 1, j - 1, value);
  });
  if (repeats) notes.push('Entries given more than once were added up.');
  return { rows, format: 'Matrix Market', notes };
}
