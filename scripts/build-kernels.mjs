// Compiles kernels/ to WebAssembly, as text in a module: so every host loads it synchronously, from no address.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

const TARGET = 'src/numerics/wasm/binary.generated.ts';

const sources = readdirSync('kernels')
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `kernels/${name}`);
const hash = createHash('sha256');
for (const path of [...sources, 'scripts/build-kernels.mjs', 'node_modules/assemblyscript/package.json']) {
  hash.update(readFileSync(path));
}
const heading = `// Built from kernels/ by scripts/build-kernels.mjs: ${hash.digest('hex')}\n`;

if (!existsSync(TARGET) || !readFileSync(TARGET, 'utf8').startsWith(heading)) {
  const { main } = await import('assemblyscript/asc');
  // 32 MB from the start, free until touched: once memory has grown, V8 adds a check to every typed array access.
  const flags =
    '-O3 --enable simd --runtime stub --initialMemory 512 --noAssert --disableWarning 112 --use abort= --outFile kernels.wasm';
  let binary;
  const { error } = await main(['kernels/index.ts', ...flags.split(' ')], {
    stderr: process.stderr,
    writeFile: (_name, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  // A running test or server must never see half a file.
  const draft = `${TARGET}.${process.pid}`;
  writeFileSync(draft, `${heading}export const BINARY: string = '${binary.toString('base64')}';\n`);
  renameSync(draft, TARGET);
}
