import { once } from 'node:events';
import { relative } from 'node:path';
import type { Rehearsal } from '../../deploy/rehearsal/rehearsal';
import { InputError, messageOf } from '../../errors';
import { printable } from '../../formats/printable';
import { type AddCommand, type CliContext, examples } from '../context';
import { type MediumFlags, mediumOptions, readMedium } from '../network-options';
import { integerIn, numberIn, share } from '../values';

interface Options extends MediumFlags {
  folder: string;
  flashed?: boolean;
  spares: number;
  loss?: number;
  collisions?: boolean;
  seed?: number;
  speed?: number;
}

const HANDS = 'Type "off MOTE", "on MOTE" or "restart MOTE" here; "cable MOTE" puts its board on the port "cable".';

/** What a person would do to the boards. */
function handle(line: string, rehearsal: Rehearsal): string {
  const [, verb, name] = /^(off|on|restart|cable)\s+(.+)$/.exec(line.trim().normalize()) ?? [];
  if (!verb) throw new InputError(HANDS);
  const standIn = rehearsal.standIn(name);
  if (verb === 'cable') rehearsal.plugIntoCable(standIn);
  if (verb === 'off' || verb === 'restart') standIn.powerOff();
  if (verb === 'on' || verb === 'restart') standIn.powerOn();
  return `${name} is ${verb === 'cable' ? 'on the cable' : standIn.isOn ? 'on' : 'off'}`;
}

async function rehearse(path: string, options: Options, context: CliContext): Promise<void> {
  const { readTestbedFile } = await import('../../formats/testbed-file/read.js');
  const { placedLayout } = await import('../../formats/testbed-file/layout.js');
  const { Rehearsal } = await import('../../deploy/rehearsal/rehearsal.js');
  const warn = (line: string): void => context.warn(printable(line));
  const { folder, flashed, spares, loss, collisions, seed, speed } = options;
  const layout = placedLayout(readTestbedFile(path));
  // The motes keep to `maxRange` by themselves, so the rehearsal takes the file's own range.
  const medium = await readMedium(layout, options, warn);
  const reach = { links: medium.links, range: medium.links ? undefined : options.range };

  const interrupted = context.untilInterrupted();
  const faults = { loss, collisions };
  const rehearsal = await Rehearsal.start(path, {
    folder,
    flashed,
    spares,
    faults,
    seed,
    speed,
    ...reach,
    onWarning: warn,
  });
  try {
    const { motes, path: copy } = rehearsal.file;
    for (const { name, board, port = '' } of motes)
      context.print(printable(`mote ${name}: ${board} on ${relative('.', port)}`));
    context.print(
      `${motes.length} ${flashed ? 'flashed' : 'blank'} stand-ins and ${spares} spare are ready. ` +
        `${copy} is ${path} with their ports.\nIn another terminal:\n` +
        `  cd ${folder}\n  geocast ${flashed ? 'status' : 'flash'} testbed.json\n${HANDS} Ctrl-C ends the rehearsal.`,
    );
    for (let line; (line = await context.readLine?.(interrupted)) !== undefined;) {
      try {
        context.print(printable(handle(line, rehearsal)));
      } catch (error) {
        warn(messageOf(error));
      }
    }
    if (!interrupted.aborted) await once(interrupted, 'abort');
  } finally {
    await rehearsal.close();
  }
}

export const addRehearseCommand: AddCommand = (program, context) => {
  const command = program
    .command('rehearse')
    .description('Start stand-in boards that hear each other by the layout, to try a deployment with no hardware.')
    .argument('<testbed>', 'a testbed file, which is not changed; "geocast init" makes one without boards')
    .option('--folder <path>', 'for the ports, and a copy of the file that names them', 'rehearsal')
    .option('--flashed', 'start with boards that are flashed already')
    .option('--spares <n>', 'blank boards that no mote has, for "geocast add"', integerIn(0, 100), 1);
  for (const option of mediumOptions()) if (option.long !== '--min-pdr') command.addOption(option);
  command
    .option('--loss <share>', 'lose this share of packets at each receiver', share)
    .option('--collisions', 'packets that overlap destroy each other')
    .option('--seed <n>', 'for the losses (default: 1)', integerIn(0, 2 ** 32 - 1))
    .option('--speed <factor>', "run the boards' time this much faster; not for hil", numberIn(1, 100))
    .addHelpText(
      'after',
      examples('geocast rehearse testbed.json --range 30', 'geocast rehearse testbed.json --flashed --links links.csv'),
    )
    .action((path: string, options: Options) => rehearse(path, options, context));
};
