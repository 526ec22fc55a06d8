import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { PACKAGE_ROOT } from '../../host-tools/package-root';

// The optional Bluetooth and WebRTC parts of `espruino` compile or download as they install. Geocast uses none.
const { allowScripts } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
const MANIFEST = { name: 'my-project', private: true, allowScripts };
export const NPM_OPTIONS = ['--prefer-offline', '--no-audit', '--no-fund'];

/** `npx` puts the checkout's tools on PATH, where they would stand in for any that the package forgot. */
export const userEnvironment = {
  ...process.env,
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  NODE_PATH: undefined,
  npm_config_local_prefix: undefined,
};

/** Resolves with what the program printed. A failure's message has all of its output. */
export async function run(folder, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd: folder, env: userEnvironment })).stdout;
  } catch (error) {
    error.message += error.stdout ?? '';
    throw error;
  }
}

async function packedTarball(clone, folder) {
  // Packing builds, with the checkout's tools. The git URL is what tests a build from a fresh install.
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(clone, 'node_modules'), 'junction');
  await run(clone, 'npm', 'pack', '--pack-destination', folder);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

/** Installs what is committed into a new project of a user's, by way of a `tarball` or a `git URL`. */
export async function installInProject(folder, way) {
  const clone = join(folder, 'clone');
  const project = join(folder, 'my project');
  mkdirSync(folder);
  await run(folder, 'git', 'clone', '--quiet', PACKAGE_ROOT, clone);
  cpSync(join(__dirname, 'user'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), JSON.stringify(MANIFEST));
  const source = way === 'tarball' ? await packedTarball(clone, folder) : `git+${pathToFileURL(clone)}`;
  await run(project, 'npm', 'install', ...NPM_OPTIONS, source);
  // Nothing may depend on where it was built.
  rmSync(clone, { recursive: true });
  return project;
}
