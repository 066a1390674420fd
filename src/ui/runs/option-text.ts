import type { OptionField } from '../../methods/options';
import { numberOrText } from '../state/edit';

export function optionToText(value: unknown): string {
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'boolean' ? (value ? 'yes' : 'no') : String(value ?? '');
}

/** No text means "fit it to the problem". Text that cannot be read is kept, for the method's schema to refuse. */
export function optionFromText({ type }: OptionField, text: string): unknown {
  if (text.trim() === '') return undefined;
  if (type === 'boolean') return text === 'yes';
  if (type === 'choice') return text;
  if (type === 'number') {
    // "1,000" may be a thousand, so only other commas are read as a decimal point.
    const value = numberOrText(/^\s*-?[1-9]\d{0,2},\d{3}\s*$/.test(text) ? text : text.replace(',', '.'));
    return typeof value === 'number' ? value : text;
  }
  const entries = text
    .split(/[\s,;×[\]]+/)
    .filter(Boolean)
    .map(numberOrText);
  if (entries.length === 0 || entries.some((entry) => typeof entry !== 'number')) return text;
  return type === 'number-or-list' && entries.length === 1 ? entries[0] : entries;
}
