// The time and memory of reading each format, at a quarter of its limit and at the limit.
// Usage: node dist/bench/formats/main.js [PART OF A CASE'S NAME]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LAYOUTS, LINK_FILES } from './cases';

const SHARES = [0.25, 1];
const TIMEOUT_MS = 60_000;
const CASES = { ...LAYOUTS, ...LINK_FILES };

/** A process each, since a peak of memory is that of a whole process, and a child starts with its parent's. */
function inChild(script: string, ...args: string[]): string {
  const { stdout, status, signal } = spawnSync(process.execPath, [script, ...args], { timeout: TIMEOUT_MS });
  if (status === 0) return stdout.toString().trimEnd();
  process.exitCode = 1;
  return `FAILED: ${signal ?? `exit code ${status}`}`;
}

function run(filter: string): void {
  const folder = mkdtempSync(join(tmpdir(), 'geocast-formats-'));
  const path = join(folder, 'input');
  try {
    for (const name of Object.keys(CASES).filter((each) => each.includes(filter))) {
      const [quarter, full] = SHARES.map((share) => {
        const failure = inChild(__filename, '--write', name, String(share), path);
        return failure || inChild(join(__dirname, 'read.js'), name in LAYOUTS ? 'layout' : 'links', path);
      });
      console.log(`${name.padEnd(30)}${quarter.split('\t')[0]} | ${full}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [first = '', name, share, path] = process.argv.slice(2);
if (first === '--write') writeFileSync(path, CASES[name](Number(share)));
else run(first);
