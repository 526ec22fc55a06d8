import { basename } from 'node:path';
import { Option } from 'commander';
import type { Algorithm, FloodLinks } from '../../../firmware/api';
import { MAX_ID } from '../../../firmware/limits';
import { printable } from '../../formats/printable';
import { InputError } from '../../errors';
import { type GeocastReport, reachedAll } from '../../simulation/report';
import type { Trace, TraceEvent } from '../../formats/trace/events';
import { type AddCommand, type CliContext, examples } from '../context';
import { givesMedium } from '../network-options';
import type { ReplayFlags } from '../replay-files';
import { readSimulation, type SimulationFlags, simulationOptions } from '../simulation-options';
import { summaryLines } from '../summary';
import { ALGORITHMS } from '../../formats/network';
import type { RegionFlags } from '../../formats/region';
import { integerIn, numberIn } from '../values';

interface SendFlags extends SimulationFlags, ReplayFlags, RegionFlags {
  from: string;
  text: string;
  algorithm?: Algorithm;
  flood: FloodLinks;
  returnAddress?: boolean;
  receipt?: boolean;
  kill?: number;
  reboot?: number;
  timeout?: number;
  port?: string;
  json?: boolean;
}

interface Run {
  report: GeocastReport;
  trace: Trace;
}

const MAX_TIMEOUT_SECONDS = 86_400;

const wantsReplay = (flags: SendFlags): boolean => (flags.report ?? flags.svg ?? flags.trace) !== undefined;

function simulatedOnly(): Option[] {
  return [
    ...simulationOptions(),
    new Option('--kill <n>', 'kill this many random motes while it is under way').argParser(integerIn(0, MAX_ID)),
    new Option('--reboot <n>', 'reboot this many').argParser(integerIn(0, MAX_ID)),
  ];
}

async function simulate(path: string, flags: SendFlags, context: CliContext): Promise<Run> {
  const misplaced = (['timeout', 'port'] as const).find((name) => flags[name] !== undefined);
  if (misplaced) throw new InputError(`--${misplaced} is for a testbed; ${path} is simulated`);
  const { Testbed } = await import('../../simulation/testbed.js');
  const { checkGeocast } = await import('../../simulation/run-geocast.js');
  const { traceHeader } = await import('../../formats/trace/writer.js');
  const { anyRegionFrom } = await import('../../formats/region.js');
  const { warnOfFloors } = await import('../../formats/layout/floors.js');
  const options = await readSimulation(path, flags, context.warn);
  const region = anyRegionFrom(flags, options.layout.origin);
  const from = flags.from.normalize();
  const events: TraceEvent[] = [];
  const onTrace = wantsReplay(flags) ? (event: TraceEvent): void => void events.push(event) : undefined;
  const { algorithm = flags.receipt ? 'tree' : undefined } = flags;
  const testbed = await Testbed.start({
    ...options,
    region,
    onTrace,
    tree: options.tree ?? algorithm === 'tree',
  });
  try {
    if (checkGeocast(testbed, from, region, flags.text, flags).algorithm !== 'tree') {
      warnOfFloors(options.layout, context.warn);
    }
    await testbed.discover();
    const report = await testbed.geocast(from, region, flags.text, flags);
    return { report, trace: { header: traceHeader(options.layout), events } };
  } finally {
    await testbed.close();
  }
}

async function sendOverRadios(path: string, flags: SendFlags, context: CliContext): Promise<Run> {
  const misplaced = simulatedOnly().find((option) => flags[option.attributeName() as keyof SendFlags] !== undefined);
  if (misplaced) {
    throw new InputError(
      `${misplaced.long} is for a layout; ${path} is a testbed, which uses its own radios unless --range or --links is given`,
    );
  }
  const { sendOnTestbed } = await import('../../deploy/attached/send.js');
  return sendOnTestbed(path, flags.from.normalize(), flags, flags.text, {
    algorithm: flags.algorithm,
    flood: flags.flood,
    returnAddress: flags.returnAddress,
    receipt: flags.receipt,
    port: flags.port,
    decisions: wantsReplay(flags),
    timeoutMs: flags.timeout && 1000 * flags.timeout,
    onWarning: (text) => context.warn(printable(text)),
  });
}

export const addSendCommand: AddCommand = (program, context) => {
  const command = program
    .command('send')
    .description('geocast on a simulated layout, or over the radios of a deployed testbed')
    .argument('<file>', 'a layout, or a testbed file')
    .requiredOption('--from <id>', 'the mote that sends')
    .option('--circle <x,y,r>', 'the region, in metres; LAT,LON,METRES if the file is in degrees')
    .option('--rect <x1,y1,x2,y2>', 'the region, by two opposite corners')
    .option('--region <file>', 'the region, as a GeoJSON polygon of up to 12 corners')
    .requiredOption('--text <text>', 'the payload')
    .addOption(
      new Option('--algorithm <name>', 'default: sf+spg+g, or tree in a testbed that has one').choices(ALGORITHMS),
    )
    .addOption(new Option('--flood <links>', 'for the flood in the region').choices(['all', 'planar']).default('all'))
    .option('--receipt', 'have the tree tell the source how many motes got it')
    .option('--return-address', "tell receivers the source's position, so that they can reply")
    .option('--json', 'print one JSON object')
    .option('--report <file.html>', 'write a replay, as one page')
    .option('--svg <file>', 'write a still')
    .option('--trace <file.jsonl>', 'write a trace, for geocast view')
    .option(
      '--timeout <seconds>',
      'on a testbed: report after this long at the latest',
      numberIn(0, MAX_TIMEOUT_SECONDS),
    )
    .option('--port <port>', 'on a testbed: the source is on this port, whatever the file says')
    .optionsGroup('Options for a layout:');
  for (const option of simulatedOnly()) command.addOption(option);
  command
    .addHelpText(
      'after',
      '\nA testbed file is simulated if --range or --links says who hears whom.\n' +
        'Exits with 0 if every reachable mote got it; 1 if not, if the source refused, or if an application threw;\n' +
        'and 2 for bad input.\n' +
        examples(
          'geocast send examples/lake.csv --range 30 --from 1 --circle 250,100,45 --text hello',
          'geocast send examples/lake.csv --range 30 --from 1 --rect 220,60,290,140 --text hello --loss 0.3 --json',
          'geocast send testbed.json --from 1 --circle 40,0,15 --text hello',
        ),
    )
    .action(async (path: string, flags: SendFlags) => {
      const replayFiles = wantsReplay(flags) ? await import('../replay-files.js') : undefined;
      replayFiles?.checkReplayFiles(flags);
      const { isTestbedFile } = await import('../../formats/testbed-file/read.js');
      const isOverRadios = isTestbedFile(path) && !givesMedium(flags);
      const { report, trace } = await (isOverRadios ? sendOverRadios : simulate)(path, flags, context);
      if (!reachedAll(report) || report.errors) context.exitCode = 1;
      for (const line of flags.json ? [JSON.stringify(report)] : summaryLines(report)) context.print(line);
      const written = replayFiles?.writeReplayFiles(flags, trace, basename(path)) ?? [];
      for (const line of written) (flags.json ? context.warn : context.print)(line);
    });
};
