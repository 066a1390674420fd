/** A field that holds one number and nothing else may use a decimal comma. */

const spellingOf = (text: string): string => text.trim().replaceAll('−', '-');

/** What to say of "1,000", which may be a thousand or one. */
export function commaDoubt(text: string): string | undefined {
  const spelling = spellingOf(text);
  if (!/^[-+]?[1-9]\d{0,2},\d{3}$/.test(spelling)) return undefined;
  return `"${spelling}" is ambiguous. Write ${spelling.replace(',', '')} or ${spelling.replace(',', '.')}.`;
}

export function plainNumber(text: string): number | undefined {
  const spelling = spellingOf(text);
  if (commaDoubt(text) || !/^[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?$/i.test(spelling)) return undefined;
  const value = Number(spelling.replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}
