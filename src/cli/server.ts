/** A static file server for the built site, on loopback only. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { InputError } from '../scenario/input-error';

export const DEFAULT_PORT = 4173;
const HOST = '127.0.0.1';

const PORT_FAULTS: Record<string, string> = {
  EADDRINUSE: 'is already in use',
  EACCES: 'needs special rights',
};

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
  '.woff': 'font/woff',
  '.ttf': 'font/ttf',
};

/** Returns the address once the server listens. */
export async function serveSite(folder: string, port: number = DEFAULT_PORT): Promise<string> {
  if (!existsSync(join(folder, 'index.html')))
    throw new Error(`There is no built site in ${folder}. Run "npm run build".`);
  const root = await realpath(folder);
  const server = createServer((request, response) => void answer(root, request, response));
  await once(server.listen(port, HOST), 'listening').catch((error: NodeJS.ErrnoException) => {
    const fault = PORT_FAULTS[error.code ?? ''];
    throw fault
      ? InputError.at([], `Port ${port} ${fault}. Choose another with --port, or any free one with --port 0.`)
      : error;
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}

async function answer(root: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    return;
  }
  const file = await readSiteFile(root, request.url ?? '/');
  const body = file?.body ?? Buffer.from('Not found\n');
  response.writeHead(file ? 200 : 404, {
    'Content-Type': file?.type ?? CONTENT_TYPES['.txt'],
    'Content-Length': body.length,
    'Cache-Control': 'no-cache',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body);
}

async function readSiteFile(root: string, url: string): Promise<{ body: Buffer; type: string } | undefined> {
  try {
    const name = decodeURIComponent(url.split('?')[0]);
    // The real path is tested, so that neither ".." nor a symbolic link leads out of the site.
    const path = await realpath(join(root, name.endsWith('/') ? `${name}index.html` : name));
    if (!path.startsWith(root + sep)) return undefined;
    return { body: await readFile(path), type: CONTENT_TYPES[extname(path)] ?? 'application/octet-stream' };
  } catch {
    return undefined;
  }
}
