#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads';
import { InputError, messageOf } from '../scenario/input-error';
import { provideThreads } from '../study/colleagues';
import { EXIT, runCommand } from './commands';
import { describeInputError } from './errors';
import { serveThread, startThread } from './threads';

async function main(): Promise<void> {
  provideThreads(() => startThread(new URL(import.meta.url)));
  // A reader such as `head` may close the pipe once it has seen enough.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });

  // Setting the code, where process.exit would not, lets piped output drain first.
  try {
    process.exitCode = await runCommand(process.argv.slice(2));
  } catch (error) {
    const isInput = error instanceof InputError;
    console.error(isInput ? describeInputError(error) : messageOf(error));
    process.exitCode = isInput ? EXIT.badInput : EXIT.failed;
  }
}

if (isMainThread) void main();
else serveThread();
