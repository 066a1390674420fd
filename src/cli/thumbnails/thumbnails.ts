/** `npm run thumbnails [id…]`: draws the gallery's pictures from the examples' solutions. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { classroomId, EXAMPLES, loadExample } from '../../catalog/examples';
import { messageOf } from '../../scenario/input-error';
import type { Scenario } from '../../scenario/document';
import { Study } from '../../study/study';
import { solutionOf } from '../../study/work';
import { drawThumbnail } from './draw';

/** Raise it when the drawing changes, and all pictures are redone. */
const STYLE = 1;

function stampOf({ problem, runs, starts, duration, seed }: Scenario): string {
  const drawn = JSON.stringify([STYLE, problem, runs[0], starts, duration, seed]);
  return createHash('sha256').update(drawn).digest('hex').slice(0, 12);
}

/** Says whether it drew. */
async function refresh(id: string, file: string, force: boolean): Promise<boolean> {
  const scenario = await loadExample(id);
  const stamp = stampOf(scenario);
  if (!force && existsSync(file) && readFileSync(file, 'utf8').includes(`data-stamp="${stamp}"`))
    return false;
  const [run] = new Study(scenario).runs;
  await run.start();
  run.advance(Infinity);
  solutionOf(run);
  writeFileSync(file, drawThumbnail(run, stamp));
  return true;
}

/** Redoes the named pictures, or else all that are missing or out of date. Returns the exit code. */
export async function thumbnails(
  ids: string[],
  folder: string,
  say: (line: string) => void,
): Promise<number> {
  const all = EXAMPLES.map(({ id }) => id).filter((id) => !id.endsWith('-paper'));
  let failures = 0;
  for (const id of ids.length > 0 ? new Set(ids.map(classroomId)) : all) {
    try {
      if (await refresh(id, join(folder, `${id}.svg`), ids.length > 0)) say(`${id}: drawn`);
    } catch (error) {
      failures++;
      say(`${id}: ${messageOf(error)}`);
    }
  }
  const known = new Set(EXAMPLES.map(({ id }) => `${id}.svg`));
  for (const name of readdirSync(folder))
    if (name.endsWith('.svg') && !known.has(name)) rmSync(join(folder, name));
  return failures > 0 ? 1 : 0;
}
