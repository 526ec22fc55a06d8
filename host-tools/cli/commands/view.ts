import { once } from 'node:events';
import { basename } from 'node:path';
import { Option } from 'commander';
import type { Algorithm } from '../../../firmware/api';
import { InputError } from '../../errors';
import { ALGORITHMS } from '../../formats/network';
import type { Subject } from '../../viewer/subject';
import { type AddCommand, type CliContext, examples } from '../context';
import { givesMedium } from '../network-options';
import { addSimulationOptions, readSimulation, type SimulationFlags, simulationOptions } from '../simulation-options';
import { integerIn } from '../values';

interface ViewFlags extends SimulationFlags {
  algorithm?: Algorithm;
  port?: number;
  open: boolean;
}

const algorithmOption = (): Option =>
  new Option('--algorithm <name>', "the send form's first choice; tree gives the network a tree").choices(ALGORITHMS);

function refuseSimulationFlags(path: string, what: string, flags: ViewFlags): void {
  const given = [algorithmOption(), ...simulationOptions()].find((option) => option.attributeName() in flags);
  if (given) throw new InputError(`${given.long} is for a layout, and ${path} is ${what}`);
}

async function subjectOf(path: string, flags: ViewFlags, { warn }: CliContext): Promise<Subject> {
  const { isTraceFile, readTrace } = await import('../../formats/trace/reader.js');
  const { isTestbedFile } = await import('../../formats/testbed-file/read.js');
  if (isTraceFile(path)) {
    refuseSimulationFlags(path, 'a trace', flags);
    return (await import('../../viewer/subject.js')).recorded(readTrace(path, warn), basename(path));
  }
  if (isTestbedFile(path) && !givesMedium(flags)) {
    refuseSimulationFlags(path, 'a testbed, which is watched live unless --range or --links is given', flags);
    return (await import('../../viewer/live.js')).watchTestbed(path, warn);
  }
  const options = await readSimulation(path, flags, warn);
  warn(`${options.layout.sites.length.toLocaleString('en')} motes are finding their neighbours…`);
  const { algorithm, app } = flags;
  const tree = options.tree ?? algorithm === 'tree';
  // Any region may be drawn on a layout. A testbed file says for itself what its motes take.
  const settings = { polygons: !isTestbedFile(path), ...options.settings };
  const { simulate } = await import('../../viewer/simulation.js');
  const view = { title: basename(path), algorithm, hasApplication: app !== undefined };
  return simulate({ ...options, tree, settings }, view);
}

async function openBrowser(url: string, { warn }: CliContext): Promise<void> {
  try {
    await (await import('open')).default(url);
  } catch {
    warn('No browser could be started; open that address in yours.');
  }
}

export const addViewCommand: AddCommand = (program, context) => {
  const command = program
    .command('view')
    .description('see a network and its geocasts in the browser')
    .argument('<file>', 'a layout, a recorded trace, or a testbed file')
    .option('--port <n>', 'serve on this port of 127.0.0.1 (default: any free one)', integerIn(1, 65535))
    .option('--no-open', 'print the address, and start no browser')
    .optionsGroup('Options for a layout:')
    .addOption(algorithmOption());
  addSimulationOptions(command)
    .addHelpText(
      'after',
      examples(
        'geocast view examples/lake.csv --range 30',
        'geocast view examples/lake.csv --range 30 --algorithm tree --app examples/flood-alarm.ts',
        'geocast view run.jsonl',
        'geocast view testbed.json',
      ),
    )
    .action(async (path: string, flags: ViewFlags) => {
      const { startViewer } = await import('../../viewer/server.js');
      const subject = await subjectOf(path, flags, context);
      try {
        const viewer = await startViewer(subject, flags.port);
        const interrupted = context.untilInterrupted();
        context.print(viewer.url);
        context.warn('The viewer is at that address, on this computer only. Ctrl-C stops it.');
        if (flags.open && process.stdout.isTTY) await openBrowser(viewer.url, context);
        if (!interrupted.aborted) await once(interrupted, 'abort');
        await viewer.close();
      } finally {
        await subject.close();
      }
    });
};
