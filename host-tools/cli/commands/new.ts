import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors';
import { type AddCommand, examples } from '../context';
import { projectFiles } from '../new-project/files';
import { packGeocast, tarballName } from '../new-project/pack';

function checkRoom(folder: string, names: string[]): void {
  const found = statSync(folder, { throwIfNoEntry: false });
  if (found && !found.isDirectory()) throw new InputError(`${folder} is not a folder`);
  const taken = names.filter((name) => lstatSync(join(folder, name), { throwIfNoEntry: false }));
  if (taken.length > 0) throw new InputError(`${folder} already has ${taken.join(', ')}: choose another folder`);
}

/** npm reads a path from the project's folder, and the user typed it from here. */
function npmSource(given: string): string {
  const path = given.replace(/^file:/, '');
  return statSync(path, { throwIfNoEntry: false }) ? `file:${resolve(path)}` : given;
}

export const addNewCommand: AddCommand = (program, context) => {
  program
    .command('new')
    .description('write a small project with an application, a layout and a test')
    .argument('<folder>', 'where to write it; no file is overwritten')
    .option('--geocast <source>', 'a git URL or a tarball to install geocast from (default: a copy of this one)')
    .addHelpText('after', examples('geocast new my-sensors'))
    .action(async (folder: string, { geocast }: { geocast?: string }) => {
      if (folder === '') throw new InputError("the folder's name is empty");
      const files: Record<string, string | Buffer> = projectFiles(
        geocast ? npmSource(geocast) : `file:${tarballName()}`,
      );
      checkRoom(folder, [...Object.keys(files), ...(geocast ? [] : [tarballName()])]);
      // geocast is on no registry, so the project carries it.
      if (!geocast) files[tarballName()] = await packGeocast();
      try {
        mkdirSync(folder, { recursive: true });
        for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content, { flag: 'wx' });
      } catch (error) {
        throw new InputError(`cannot write the project to ${folder}: ${messageOf(error)}`);
      }
      context.print(`Wrote ${Object.keys(files).join(', ')}`);
      context.print(`Next, in ${folder}: npm install && npm test`);
    });
};
