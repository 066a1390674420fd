/** Numbers as they are typed into a page's form. What cannot be read stays text, for the task to refuse by name. */
import { plainNumber } from '../../scenario/plain-number';

export function readNumber(text: string | undefined): number | undefined {
  return text ? ((plainNumber(text) ?? text) as number) : undefined;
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
