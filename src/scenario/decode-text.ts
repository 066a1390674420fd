import { InputError } from './input-error';

/** UTF-8 or UTF-16, with or without a byte-order mark. Any other encoding would be a guess, and is refused. */
export function decodeText(content: Uint8Array | string): string {
  if (typeof content === 'string') return content.replace(/^\ufeff+/, '');
  const encoding = encodingOf(content);
  try {
    return decodeText(new TextDecoder(encoding, { fatal: true }).decode(content));
  } catch {
    const line = new TextDecoder(encoding).decode(content).split('\ufffd')[0].split('\n').length;
    throw InputError.at([], `The file is not UTF-8 or UTF-16 text (line ${line}). Save it again as UTF-8.`);
  }
}

/** Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII in any data file. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}
