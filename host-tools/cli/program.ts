import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors';
import { packageVersion } from '../package-root';
import { addAddCommand } from './commands/add';
import { addBuildCommand } from './commands/build';
import { addCheckCommand } from './commands/check';
import { addCompareCommand } from './commands/compare';
import { addExperimentCommand } from './commands/experiment';
import { addFlashCommand } from './commands/flash';
import { addHilCommand } from './commands/hil';
import { addInitCommand } from './commands/init';
import { addInstallCommand } from './commands/install';
import { addMonitorCommand } from './commands/monitor';
import { addNewCommand } from './commands/new';
import { addPortsCommand } from './commands/ports';
import { addRehearseCommand } from './commands/rehearse';
import { addSendCommand } from './commands/send';
import { addStatusCommand } from './commands/status';
import { addSurveyCommand } from './commands/survey';
import { addViewCommand } from './commands/view';
import { type AddCommand, type CliContext, examples } from './context';

const COMMANDS: AddCommand[] = [
  addSendCommand,
  addViewCommand,
  addCheckCommand,
  addNewCommand,
  addBuildCommand,
  addInitCommand,
  addAddCommand,
  addRehearseCommand,
  addPortsCommand,
  addFlashCommand,
  addInstallCommand,
  addStatusCommand,
  addMonitorCommand,
  addHilCommand,
  addExperimentCommand,
  addSurveyCommand,
  addCompareCommand,
];

export function createProgram(context: CliContext): Command {
  const program = new Command('geocast')
    .description('Deliver a message to every mote in a region: simulate, build, flash and test.')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => context.print(text.trimEnd()),
      writeErr: (text) => context.warn(text.trimEnd()),
    })
    .addHelpText('after', examples('geocast send examples/lake.csv --range 30 --from 1 --circle 250,100,45 --text hi'));
  for (const addCommand of COMMANDS) addCommand(program, context);
  return program;
}

/** Runs one command line, without the program's name, and returns its exit code. */
export async function runCli(args: string[], context: CliContext): Promise<number> {
  try {
    await createProgram(context).parseAsync(args, { from: 'user' });
    return context.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    context.warn(`error: ${messageOf(error)}`);
    return error instanceof InputError ? 2 : 1;
  }
}
