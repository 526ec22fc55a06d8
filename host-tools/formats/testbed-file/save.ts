import { chmodSync, constants, copyFileSync, existsSync, readFileSync, realpathSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** Whole or not at all, so that a full disk or Ctrl-C loses nothing. A link and the file's mode stay. */
export function replaceFile(path: string, content: string | Buffer): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content);
    if (exists) chmodSync(draft, statSync(target).mode);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Returns where the former content is kept, if there was another. No earlier copy is replaced. */
export function replaceKeepingCopy(path: string, text: string): string | undefined {
  let copy: string | undefined;
  if (existsSync(path) && readFileSync(path, 'utf8') !== text) {
    for (let number = 1; !copy || existsSync(copy); number++) copy = `${path}.${number}.bak`;
    copyFileSync(path, copy, constants.COPYFILE_EXCL);
  }
  replaceFile(path, text);
  return copy;
}
