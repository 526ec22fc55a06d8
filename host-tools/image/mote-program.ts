import { join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root';

const built = new Map<string, Promise<string>>();

/** An entry file of this package, as Espruino code. Its exports go into a variable called `name`. */
export function moteProgram(entry: string, name?: string): Promise<string> {
  const build = async (): Promise<string> => {
    const { bundle } = await import('./bundle.js');
    return (await bundle({ entry: join(PACKAGE_ROOT, `${entry}.ts`), name })).code;
  };
  const program = built.get(entry) ?? build();
  built.set(entry, program);
  return program;
}
