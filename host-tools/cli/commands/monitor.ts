import { printable } from '../../formats/printable';
import { type AddCommand, examples } from '../context';
import { numberIn } from '../values';

interface MonitorFlags {
  trace?: string;
  json?: boolean;
  brief?: boolean;
  seconds?: number;
}

/** About the longest that one of Node's timers can wait. */
const MAX_SECONDS = 2_000_000;

export const addMonitorCommand: AddCommand = (program, context) => {
  program
    .command('monitor')
    .description("stream the attached motes' events, and record them")
    .argument('<testbed>', 'the testbed file')
    .option('--trace <file.jsonl>', 'record a trace, for geocast view')
    .option('--json', "print the trace's JSON Lines")
    .option('--brief', 'show no frames, and ask for no decisions, which hold up a mote with a slow console')
    .option('--seconds <n>', 'stop after this long (default: at Ctrl-C)', numberIn(0, MAX_SECONDS))
    .addHelpText('after', examples('geocast monitor testbed.json --trace night.jsonl'))
    .action(async (path: string, flags: MonitorFlags) => {
      const signal = context.untilInterrupted();
      const { monitor } = await import('../../deploy/attached/monitor.js');
      await monitor(path, { ...flags, signal, print: context.print, warn: (line) => context.warn(printable(line)) });
    });
};
