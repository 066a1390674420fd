import type { OptionField } from '../../methods/options';
import { plainNumber } from '../../scenario/plain-number';
import { numberOrText } from '../state/edit';

export function optionToText(value: unknown): string {
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value ?? '');
}

/** No text means "fit it to the problem". Text that cannot be read is kept, for the method's schema to refuse. */
export function optionFromText({ type, integer }: OptionField, text: string): unknown {
  if (text.trim() === '') return undefined;
  if (type === 'boolean') return text === 'yes';
  if (type === 'choice') return text;
  if (type === 'number') return plainNumber(text) ?? numberOrText(text);
  // Among whole numbers a comma separates. Elsewhere it may be a decimal one: alone, or beside another separator.
  const parts = text.split(/[\s;×[\]]+/).filter(Boolean);
  const hasDecimalCommas =
    !integer && parts.every((part) => !part.includes(',') || /^[^,]*\d,\d[^,]*$/.test(part));
  const entries = (hasDecimalCommas ? parts : parts.flatMap((part) => part.split(',')).filter(Boolean)).map(
    (entry) => plainNumber(entry) ?? numberOrText(entry),
  );
  if (entries.length === 0 || entries.some((entry) => typeof entry !== 'number')) return text;
  return type === 'number-or-list' && entries.length === 1 ? entries[0] : entries;
}
