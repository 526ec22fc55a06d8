import { exec } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../errors';
import { PACKAGE_ROOT, packageVersion } from '../../package-root';

export const tarballName = (): string => `geocast-${packageVersion()}.tgz`;

/**
 * The geocast that is running, as npm would pack it. It packs a copy without scripts, since some versions of npm
 * always build first, and an installed package cannot be built.
 */
export async function packGeocast(): Promise<Buffer> {
  const copy = mkdtempSync(join(tmpdir(), 'geocast-pack-'));
  try {
    const manifest: { files: string[] } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }, undefined, 2));
    for (const name of [...manifest.files, 'README.md', 'LICENSE']) {
      const path = join(PACKAGE_ROOT, name);
      if (existsSync(path)) cpSync(path, join(copy, name), { recursive: true, dereference: true });
    }
    await promisify(exec)('npm pack . --silent --offline --no-dry-run --pack-destination .', { cwd: copy });
    return readFileSync(join(copy, tarballName()));
  } catch (error) {
    throw new Error(`cannot pack geocast with npm (${messageOf(error).trim()}): say where it is with --geocast`);
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
