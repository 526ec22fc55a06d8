import { printable } from '../../formats/printable';
import { type AddCommand, examples } from '../context';

export const addStatusCommand: AddCommand = (program, context) => {
  program
    .command('status')
    .description("show each attached mote's position, fix, neighbours, queue, counters and memory, and what is stale")
    .argument('<testbed>', 'the testbed file')
    .argument('[motes...]', 'only these motes')
    .option('--port <port>', 'only the mote that is on this port now, whatever the file says')
    .option('--json', 'print one JSON object')
    .addHelpText('after', examples('geocast status testbed.json', 'geocast status testbed.json 3 7 --json'))
    .action(async (path: string, names: string[], options: { json?: boolean; port?: string }) => {
      const { readTestbedFile } = await import('../../formats/testbed-file/read.js');
      const { findMote } = await import('../../deploy/ports/locate.js');
      const { attachedMotes, onOneCable } = await import('../../deploy/attached/boards.js');
      const { isStale, readStatuses, statusLines } = await import('../../deploy/attached/status.js');
      const whole = readTestbedFile(path);
      const file = options.port === undefined ? whole : await onOneCable(whole, options.port);
      const asked = names.length > 0 ? [...new Set(names.map((name) => findMote(file, name)))] : attachedMotes(file);
      const motes = await readStatuses(file, asked);
      const stale = motes.filter(isStale).map(({ id }) => id);
      const notAttached =
        names.length > 0 ? [] : file.motes.filter((mote) => !asked.includes(mote)).map(({ name }) => name);
      if (stale.length > 0 || motes.some(({ problems }) => problems.length > 0)) context.exitCode = 1;
      if (options.json) return context.print(JSON.stringify({ motes, notAttached }));
      for (const line of motes.flatMap(statusLines)) context.print(printable(line));
      if (notAttached.length > 0) context.print(printable(`not attached: ${notAttached.join(', ')}`));
      if (stale.length > 0) context.print(printable(`stale, and in need of "geocast flash": ${stale.join(', ')}`));
    });
};
