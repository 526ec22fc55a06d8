import { join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root';
import { bundle } from './bundle';

const built = new Map<string, Promise<string>>();

/** An entry file of this package, as Espruino code. Its exports go into a variable called `name`. */
export function moteProgram(entry: string, name?: string): Promise<string> {
  const program =
    built.get(entry) ?? bundle({ entry: join(PACKAGE_ROOT, `${entry}.ts`), name }).then(({ code }) => code);
  built.set(entry, program);
  return program;
}
