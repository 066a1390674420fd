// A bare static host, with no fallback to index.html: node e2e/serve.mjs <folder> <port> <sub-path>
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const [folder, port, base] = process.argv.slice(2);
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

createServer(async (request, response) => {
  const { pathname } = new URL(request.url, 'http://localhost');
  const file = pathname.slice(base.length) || 'index.html';
  const body = pathname.startsWith(base)
    ? await readFile(join(folder, file)).catch(() => undefined)
    : undefined;
  response.writeHead(body ? 200 : 404, {
    'content-type': TYPES[extname(file)] ?? 'application/octet-stream',
  });
  response.end(body);
}).listen(Number(port), '127.0.0.1');
