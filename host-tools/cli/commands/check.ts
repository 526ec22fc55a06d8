import { DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, MIN_NEIGHBOURS } from '../../../firmware/limits';
import { type AddCommand, type CliContext, examples } from '../context';
import { type MediumFlags, mediumOptions, readMedium } from '../network-options';
import { integerIn } from '../values';

interface Options extends MediumFlags {
  maxNeighbours?: number;
  json?: boolean;
}

async function check(path: string, options: Options, context: CliContext): Promise<void> {
  const { warnOfFloors } = await import('../../formats/layout/floors.js');
  const { readLayoutOrTestbed } = await import('../../formats/testbed-file/layout.js');
  const { checkLayout } = await import('../../simulation/planning/check.js');
  const { summaryOf } = await import('../../simulation/planning/summary.js');
  const { layout, testbed } = readLayoutOrTestbed(path, context.warn);
  const medium = await readMedium(layout, options, context.warn);
  const maxNeighbours = options.maxNeighbours ?? testbed?.settings.maxNeighbours;
  const report = checkLayout(layout, { ...medium, maxNeighbours });
  if (!testbed?.settings.tree) warnOfFloors(layout, context.warn);
  for (const line of options.json ? [JSON.stringify(report)] : summaryOf(report)) context.print(line);
  context.exitCode = report.components.length === 1 ? 0 : 1;
}

export const addCheckCommand: AddCommand = (program, context) => {
  const command = program
    .command('check')
    .description('find the weak spots of a layout before deploying; exits with 1 if it is not connected')
    .argument('<file>', 'a layout, or a testbed file');
  for (const option of mediumOptions()) command.addOption(option);
  command
    .option(
      '--max-neighbours <n>',
      `the size of a neighbour table (default: the testbed's, or ${DEFAULT_NEIGHBOURS})`,
      integerIn(MIN_NEIGHBOURS, MAX_NEIGHBOURS),
    )
    .option('--json', 'print one JSON object')
    .addHelpText(
      'after',
      examples(
        'geocast check examples/lake.csv --range 30',
        'geocast check motes.csv --links links.csv --min-pdr 0.9',
        'geocast check testbed.json --range 30',
      ),
    )
    .action((path: string, options: Options) => check(path, options, context));
};
