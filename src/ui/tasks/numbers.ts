/** Numbers as they are typed into a page's form. What cannot be read stays text, for the task to refuse by name. */

function numberIn(text: string): number | string {
  const value = Number(text.replace('−', '-'));
  return text !== '' && Number.isFinite(value) ? value : text;
}

/** A comma between digits is a decimal comma, unless it could group thousands. */
export function readNumber(text: string | undefined): number | undefined {
  if (!text) return undefined;
  return numberIn(/^-?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(',', '.')) as number;
}

/** Entries are parted by spaces or semicolons, or where there are none by commas. */
export function readList(text: string | undefined): number[] | undefined {
  const inner = text?.replace(/^[[(]|[\])]$/g, '').trim();
  if (!inner) return undefined;
  const entries = inner.split(/[\s;]/.test(inner) ? /,?[\s;]+/ : ',');
  return entries.filter(Boolean).map((entry) => readNumber(entry)!);
}

/** One number for all, or a list. `0,5` is one number. */
export function readLevels(text: string | undefined): number | number[] | undefined {
  const single = readNumber(text);
  const list = readList(text);
  return typeof single === 'number' || list?.length === 1 ? single : list;
}
