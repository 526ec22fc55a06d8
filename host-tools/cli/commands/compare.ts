import type { Command, Option } from 'commander';
import { InputError } from '../../errors';
import { isAttached } from '../../formats/testbed-file/types';
import { type CompareFlags, compareOptions } from '../compare/options';
import { type AddCommand, type CliContext, examples } from '../context';

const HELP = `
A testbed file means its boards, unless it has none attached or an option for a simulation is given. On boards,
--links sets a simulated twin's prediction beside each figure. Without --loss or --collisions, a simulation runs with
neither, with 30 % loss, and with collisions and 10 % loss.`;

async function compare(path: string | undefined, command: Command, context: CliContext): Promise<void> {
  const { isTestbedFile, readTestbedFile } = await import('../../formats/testbed-file/read.js');
  const flags = command.opts<CompareFlags>();
  const wasGiven = (name: string): boolean => command.getOptionValueSource(name) === 'cli';
  const firstGiven = (options: Option[]): Option | undefined => options.find((one) => wasGiven(one.attributeName()));
  const { simulated, onBoards } = compareOptions();
  const [forSimulation, forBoards] = [firstGiven(simulated), firstGiven(onBoards)];
  const testbed = path !== undefined && isTestbedFile(path) ? readTestbedFile(path) : undefined;

  if (testbed?.motes.some(isAttached) && !forSimulation) {
    return (await import('../compare/on-boards.js')).compareOnBoards(testbed, flags, wasGiven, context);
  }
  if (forBoards) {
    const cause = forSimulation
      ? `${forSimulation.long} is for a simulation`
      : 'needs a testbed file that names their ports';
    throw new InputError(`${forBoards.long} is for boards, and ${cause}`);
  }
  return (await import('../compare/simulated.js')).compareInSimulation(path, flags, context);
}

export const addCompareCommand: AddCommand = (program, context) => {
  const command = program
    .command('compare')
    .description("compare the algorithms with flooding, on a testbed's boards or in simulation")
    .argument('[file]', 'a testbed file or a layout (default: three shapes of random field)');
  const { shared, simulated, onBoards } = compareOptions();
  const groups = { 'Options:': shared, 'Options for a simulation:': simulated, 'Options for boards:': onBoards };
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading));
  }
  command
    .addHelpText('after', HELP)
    .addHelpText(
      'after',
      examples(
        'geocast compare --density 15 --loss 0',
        'geocast compare examples/lake.csv --range 30 --contenders tree,sf+spg+g --out results',
        'geocast compare testbed.json --links results/links.csv',
        'geocast compare testbed.json --simulate --links results/links.csv',
      ),
    )
    .action((path: string | undefined) => compare(path, command, context));
};
