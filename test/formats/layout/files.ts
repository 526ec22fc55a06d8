import AdmZip from 'adm-zip';
import { InputError } from '../../../host-tools/errors';
import { scratchFolder } from '../../support/scratch';

export function zip(files) {
  const archive = new AdmZip({ noSort: true });
  for (const [name, content] of Object.entries(files)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

/** Runs a reader on files with the given content. */
export function layoutFiles(reader) {
  const scratch = scratchFolder();
  const write = (content) => scratch.write('input.txt', content);
  return {
    scratch,
    write,
    read: (content) => reader(write(content)),
    warningsOf(content) {
      const warnings = [];
      reader(write(content), (warning) => warnings.push(warning));
      return warnings;
    },
    /** The message, which must be an input error that starts with the file. */
    refusalOf(content) {
      const path = write(content);
      let result;
      try {
        result = reader(path);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message.startsWith(path)).toBe(true);
        return error.message;
      }
      throw new Error(`read as ${JSON.stringify(result).slice(0, 300)}`);
    },
  };
}
