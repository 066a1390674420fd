/** A lecturer's own screens with captions, as a file and as the pairs of a link. `docs/teaching.md` has both. */
import { z } from 'zod';
import { decodeText } from '../../scenario/decode-text';
import { InputError } from '../../scenario/input-error';
import { parseOrThrow } from '../../scenario/issues';
import { readJson, writeJson } from '../../scenario/json';

const VERSION = 1;

/** The address holds the sequence beside the screen in view, and Chromium's ends at 2 MB. */
export const SEQUENCE_LIMITS = { steps: 100, title: 200, caption: 2000, characters: 800_000 } as const;

const schema = z.strictObject({
  sequence: z.literal(VERSION),
  title: z.string().max(SEQUENCE_LIMITS.title),
  steps: z
    .array(
      z.strictObject({
        caption: z.string().max(SEQUENCE_LIMITS.caption),
        /** An ordinary link's fragment. It is unpacked only when shown, under the limits of any link. */
        screen: z.string().regex(/^(s|example)=/, 'must be the part of a link after its #'),
      }),
    )
    .max(SEQUENCE_LIMITS.steps),
});

export type Sequence = z.infer<typeof schema>;
type Pairs = Readonly<Record<string, string | undefined>>;

export const EMPTY_SEQUENCE: Sequence = { sequence: VERSION, title: '', steps: [] };

function refuseNewer(version: unknown): void {
  if (Number(version) > VERSION)
    throw InputError.at([], 'This sequence was saved by a newer version of Bellman Lab.');
}

export function checkSequence(data: unknown): Sequence {
  refuseNewer((data as Partial<Sequence> | null)?.sequence);
  const sequence = parseOrThrow(schema, data, []);
  if (String(new URLSearchParams(sequencePairs(sequence))).length > SEQUENCE_LIMITS.characters) {
    const limit = SEQUENCE_LIMITS.characters.toLocaleString('en-US');
    throw InputError.at([], `The sequence’s link would pass the limit of ${limit} characters.`);
  }
  return sequence;
}

/** The count comes last, so that a link that was cut short is noticed. */
export function sequencePairs({ title, steps }: Sequence): Record<string, string> {
  return Object.fromEntries([
    ['sequence', String(VERSION)],
    ['sequence.title', title],
    ...steps.flatMap(({ caption, screen }, k) => [
      [`sequence.caption.${k + 1}`, caption],
      [`sequence.screen.${k + 1}`, screen],
    ]),
    ['sequence.steps', String(steps.length)],
  ]);
}

export function sequenceIn(pairs: Pairs): Sequence {
  refuseNewer(pairs.sequence);
  const steps = [];
  for (let k = 1; pairs[`sequence.screen.${k}`] !== undefined; k++)
    steps.push({ caption: pairs[`sequence.caption.${k}`] ?? '', screen: pairs[`sequence.screen.${k}`] });
  if (parseInt(pairs['sequence.steps'] ?? '') !== steps.length)
    throw InputError.at([], 'This link is damaged: it was cut short. Ask for the sequence as a file.');
  return checkSequence({ sequence: Number(pairs.sequence), title: pairs['sequence.title'] ?? '', steps });
}

/** Nothing for any other file, which may be a scenario. */
export function readSequenceFile(content: Uint8Array | string): Sequence | undefined {
  const text = decodeText(content);
  if (!/(?<!\\)"sequence"\s*:\s*\d/.test(text) || /(?<!\\)"problem"\s*:/.test(text)) return undefined;
  return checkSequence(readJson(text));
}

export const writeSequenceFile = (sequence: Sequence): string => `${writeJson(sequence)}\n`;
