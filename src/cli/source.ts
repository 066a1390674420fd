import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { loadExample } from '../catalog/examples';
import type { Scenario } from '../scenario/document';
import { checkFileSize, readScenarioFile } from '../scenario/file';
import { InputError } from '../scenario/input-error';
import { decodeLink } from '../scenario/link';

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** A file wins over an example of the same name. A link is only decoded, never fetched. */
export async function loadSource(source: string): Promise<Scenario> {
  if (source === '-') return readScenarioFile(await readAll(process.stdin));
  if (!isFile(source)) {
    if (/#|^(?:https?:\/\/|s=|example=)/.test(source)) return loadLink(source);
    if (!/[./\\]/.test(source)) return loadExample(source);
  }
  const content = await readAll(createReadStream(source)).catch((error: NodeJS.ErrnoException) => {
    if (!error.code) throw error;
    throw InputError.at([], `Cannot read "${source}": ${FILE_FAULTS[error.code] ?? error.code}.`);
  });
  return readScenarioFile(content);
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

async function loadLink(link: string): Promise<Scenario> {
  const { source } = decodeLink(link);
  if (!source) throw InputError.at([], 'This link holds no scenario: it has neither #s= nor #example=.');
  return 'scenario' in source ? source.scenario : loadExample(source.example);
}

async function readAll(stream: Readable): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
