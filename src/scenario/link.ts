/** `#s=<base64url of raw-deflated JSON>` or `#example=<id>`, then `&key=value` pairs for the view. */
import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import type { Scenario } from './document';
import { InputError } from './input-error';
import { readJson } from './json';
import { LIMITS } from './limits';
import { checkScenario } from './schema';

export interface Link {
  source: { scenario: Scenario } | { example: string } | undefined;
  view: Record<string, string>;
}

/** Deflate expands about a thousandfold at most, so one chunk cannot overshoot the limit by much. */
const CHUNK_BYTES = 2048;
const UNEXPECTED_END = 0;

const damaged = (): InputError =>
  InputError.at([], 'This link is damaged: some of its characters have changed. Ask for it again.');
const cutShort = (): InputError =>
  InputError.at(
    [],
    'This link is damaged: it was cut short. Copy the whole of it, or ask for the scenario as a file.',
  );
const tooLarge = (): InputError =>
  InputError.at([], `This link unpacks to more than the limit of ${LIMITS.documentBytes / 1e6} MB.`);

const isViewKey = ([key]: [string, string]): boolean => key !== 's' && key !== 'example';

export function encodeLink(scenario: Scenario, view: Record<string, string> = {}): string {
  const packed = deflateSync(strToU8(JSON.stringify(scenario)), { level: 9 });
  const payload = btoa(strFromU8(packed, true)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `#${new URLSearchParams([['s', payload], ...Object.entries(view).filter(isViewKey)])}`;
}

/** Takes a whole address or only its fragment. */
export function decodeLink(text: string): Link {
  const hash = text.indexOf('#');
  const fragment = hash >= 0 ? text.slice(hash + 1) : /^\s*(?:s|example)=/.test(text) ? text : '';
  const pairs = new URLSearchParams(fragment.trim().replaceAll('&amp;', '&'));
  const view = Object.fromEntries([...pairs].filter(isViewKey));
  const [payload, example] = [pairs.get('s'), pairs.get('example')];
  if (payload !== null) return { source: { scenario: checkScenario(unpack(payload)) }, view };
  return { source: example === null ? undefined : { example }, view };
}

function unpack(payload: string): unknown {
  const bytes = inflate(fromBase64Url(payload));
  try {
    return readJson(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw damaged();
  }
}

function fromBase64Url(payload: string): Uint8Array {
  if (payload.length > 2 * LIMITS.documentBytes) throw tooLarge();
  // Mail breaks long lines, and a sentence leaves its punctuation at the end of a link.
  let digits = payload.replace(/\s/g, '').replace(/[=.,;!)\]>"'…]{1,8}$/, '');
  if (/[^\w-]/.test(digits)) throw damaged();
  if (digits.length % 4 === 1) digits = digits.slice(0, -1);
  return strToU8(atob(digits.replaceAll('-', '+').replaceAll('_', '/')), true);
}

function inflate(packed: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((chunk) => {
    chunks.push(chunk);
    size += chunk.length;
  });
  try {
    for (let at = 0; at < packed.length && size <= LIMITS.documentBytes; at += CHUNK_BYTES) {
      stream.push(packed.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= packed.length);
    }
  } catch (error) {
    throw (error as { code?: number }).code === UNEXPECTED_END ? cutShort() : damaged();
  }
  if (size > LIMITS.documentBytes) throw tooLarge();
  if (size === 0) throw cutShort();
  const whole = new Uint8Array(size);
  let filled = 0;
  for (const chunk of chunks) {
    whole.set(chunk, filled);
    filled += chunk.length;
  }
  return whole;
}
