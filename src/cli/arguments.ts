import { parseArgs } from 'node:util';
import type { Constant } from '../scenario/document';
import { InputError } from '../scenario/input-error';
import { didYouMean, quote } from '../scenario/issues';
import { plainNumber } from '../scenario/plain-number';

const FLAGS = {
  json: { type: 'boolean' },
  csv: { type: 'boolean' },
  'no-header': { type: 'boolean' },
  set: { type: 'string', multiple: true },
  port: { type: 'string' },
  language: { type: 'string' },
  run: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export interface Arguments {
  words: string[];
  flags: {
    json?: boolean;
    csv?: boolean;
    'no-header'?: boolean;
    set?: string[];
    port?: string;
    language?: string;
    run?: string;
    help?: boolean;
    version?: boolean;
  };
}

export const usageError = (message: string): InputError =>
  InputError.at([], `${message} See bellman-lab --help.`);

export function readArguments(args: string[]): Arguments {
  const { values, positionals, tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(FLAGS, token.name)) {
      const known = Object.keys(FLAGS).map((name) => `--${name}`);
      throw usageError(`Unknown flag ${quote(token.rawName)}.${didYouMean(token.rawName, known)}`);
    }
    const takesValue = FLAGS[token.name as keyof typeof FLAGS].type === 'string';
    if (takesValue !== (token.value !== undefined)) {
      throw usageError(`${token.rawName} ${takesValue ? 'needs a' : 'takes no'} value.`);
    }
  }
  return { words: positionals, flags: values as Arguments['flags'] };
}

export function readPort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw InputError.at(['--port'], `This must be a whole number from 0 to 65535, not ${quote(text)}.`);
}

/** Each is `name=value`. A value that is no number is left for the scenario to read as a formula. */
export function readAssignments(texts: string[] = []): Record<string, Constant> {
  return Object.fromEntries(
    texts.map((text) => {
      const [, name, value] = /^([^=]+)=(.+)$/s.exec(text.trim()) ?? [];
      if (!name) throw InputError.at(['--set'], `Write name=value, as in mu=0.5, not ${quote(text)}.`);
      return [name.trim(), plainNumber(value) ?? value.trim()];
    }),
  );
}
