import { Option } from 'commander';
import { type AddCommand, examples } from '../context';
import { integerIn } from '../values';

interface HilFlags {
  suite: boolean;
  junit?: string;
  json?: boolean;
  motes?: 'virtual' | 'espruino';
  frameMs?: number;
}

export const addHilCommand: AddCommand = (program, context) => {
  program
    .command('hil')
    .description("test the attached boards' firmware, with the mock radio in place of their own")
    .argument('<testbed>', 'the testbed file')
    .argument('[scenarios...]', 'your own scenario files, run after the built-in suite')
    .option('--no-suite', 'leave out the built-in suite')
    .option('--junit <file.xml>', 'write the results as JUnit XML')
    .option('--json', 'print one JSON object')
    .addOption(
      new Option('--motes <kind>', 'the motes that no board plays (default: virtual)').choices(['virtual', 'espruino']),
    )
    .option('--frame-ms <ms>', "the mock radio's frame time (default: by the slowest console)", integerIn(4, 10_000))
    .addHelpText(
      'after',
      '\nExits with 0 if every check passed, 1 if not, and 2 for bad input.\n' +
        examples(
          'geocast hil testbed.json --junit hil.xml',
          'geocast hil testbed.json examples/scenarios/lake.json --no-suite',
        ),
    )
    .action(async (path: string, scenarios: string[], flags: HilFlags) => {
      const signal = context.untilInterrupted();
      const { runAll } = await import('../../deploy/hil/run-all.js');
      const { print, warn } = context;
      if (!(await runAll(path, scenarios, { ...flags, signal, print, warn }))) context.exitCode = 1;
    });
};
