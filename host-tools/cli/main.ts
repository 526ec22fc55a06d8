#!/usr/bin/env node
import { LineInput } from './input';
import { runCli } from './program';

const controller = new AbortController();
const input = new LineInput(() => process.stdin);

function untilInterrupted(): AbortSignal {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
  return controller.signal;
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  controller.abort();
});

void runCli(process.argv.slice(2), {
  print: (line) => process.stdout.write(`${line}\n`),
  warn: (line) => process.stderr.write(`${line}\n`),
  exitCode: 0,
  untilInterrupted,
  readLine: (signal) => input.readLine(signal),
}).then((exitCode) => {
  input.close();
  process.exitCode = exitCode;
});
