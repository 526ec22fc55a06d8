import { printable } from '../../formats/printable';
import { type AddCommand, examples } from '../context';

export const addStatusCommand: AddCommand = (program, context) => {
  program
    .command('status')
    .description("show each attached mote's position, fix, neighbours, queue, counters and memory")
    .argument('<testbed>', 'the testbed file')
    .argument('[motes...]', 'only these motes')
    .option('--json', 'print one JSON object')
    .addHelpText('after', examples('geocast status testbed.json', 'geocast status testbed.json 3 7 --json'))
    .action(async (path: string, names: string[], options: { json?: boolean }) => {
      const { readTestbedFile } = await import('../../formats/testbed-file/read.js');
      const { findMote } = await import('../../deploy/ports/locate.js');
      const { attachedMotes } = await import('../../deploy/attached/boards.js');
      const { readStatus, statusLines } = await import('../../deploy/attached/status.js');
      const file = readTestbedFile(path);
      const asked = names.length > 0 ? [...new Set(names.map((name) => findMote(file, name)))] : attachedMotes(file);
      const motes = await Promise.all(asked.map((mote) => readStatus(file, mote)));
      const notAttached =
        names.length > 0 ? [] : file.motes.filter((mote) => !asked.includes(mote)).map(({ name }) => name);
      if (motes.some(({ problems }) => problems.length > 0)) context.exitCode = 1;
      if (options.json) return context.print(JSON.stringify({ motes, notAttached }));
      for (const line of motes.flatMap(statusLines)) context.print(printable(line));
      if (notAttached.length > 0) context.print(printable(`not attached: ${notAttached.join(', ')}`));
    });
};
