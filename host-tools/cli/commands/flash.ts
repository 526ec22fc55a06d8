import { Option } from 'commander';
import type { Pins } from '../../../boards';
import { MAX_ID } from '../../../firmware/limits';
import { printable } from '../../formats/printable';
import { InputError } from '../../errors';
import type { FlashOptions, FlashResult } from '../../deploy/flash/flash-testbed';
import { isAttached, type TestbedFile, type TestbedMote, TESTBED_VERSION } from '../../formats/testbed-file/types';
import { type AddCommand, type CliContext, examples } from '../context';
import { baudRate, failOnOption, networkFrom, type NetworkOptions, networkOptions } from '../network-options';
import { distance, integerIn, numberList } from '../values';
import { pinOption } from './build';

interface Options extends NetworkOptions {
  port?: string;
  board?: string;
  id?: number;
  at?: number[];
  baud?: number;
  keyFile?: string;
  centre?: number[];
  unit?: number;
  polygons?: boolean;
  treeRoot?: number;
  maxRange?: number;
  txPower?: number;
  pin?: Pins;
  only?: string;
  force?: boolean;
  removeKey?: boolean;
  oneByOne?: boolean;
  jobs?: number;
  json?: boolean;
}

const oneMoteOptions = (): Option[] => [
  new Option('--port <port>', 'a serial device, or tcp://host:port'),
  new Option('--board <name>', 'such as esp32, t-beam or puckjs'),
  new Option('--id <n>', "the mote's id").argParser(integerIn(1, MAX_ID)),
  new Option('--at <x,y>', 'its position in metres').argParser(numberList(2)),
  new Option('--baud <rate>', "the console's rate, if not the board's usual one").argParser(baudRate),
  ...networkOptions(),
  new Option('--polygons', 'allow regions that are polygons'),
  new Option('--tree-root <id>', 'route over a spanning tree, with this mote as its root').argParser(
    integerIn(1, MAX_ID),
  ),
  new Option('--max-range <metres>', 'ignore neighbours whose position is farther away').argParser(distance),
  new Option('--tx-power <dBm>', 'the transmit power, on nRF52 and LoRa').argParser(integerIn(-40, 22)),
  new Option('--pin <name=number>', 'a pin that is wired differently; may be repeated').argParser(pinOption),
  new Option('--key-file <file>', "the file that holds the network's key"),
  new Option('--centre <x,y>', 'the middle of the coordinate range (default 0,0)').argParser(numberList(2)),
  new Option('--unit <metres>', 'the size of a coordinate step (default 0.1)').argParser(distance),
];

const CABLE_OPTIONS = ['port', 'board', 'baud'];

async function testbedOfOne(options: Options): Promise<TestbedFile> {
  if (options.oneByOne) throw new InputError('--one-by-one needs a testbed file');
  const { port, board, id, at, gps, baud, keyFile, centre, unit, app, polygons, treeRoot, maxRange, txPower, pin } =
    options;
  const needed = { '--port': port, '--board': board, '--id': id, '--at (or --gps)': at ?? gps };
  const missing = Object.entries(needed).flatMap(([name, value]) => (value === undefined ? [name] : []));
  if (missing.length > 0) throw new InputError(`give a testbed file, or for one mote also ${missing.join(', ')}`);
  if (at && gps) throw new InputError('give either --at or --gps');
  const { resolveTestbed } = await import('../../formats/testbed-file/resolve.js');
  const network = {
    ...networkFrom(options),
    keyFile,
    polygons,
    maxRange,
    unitMetres: unit,
    centre: centre && { x: centre[0], y: centre[1] },
  };
  const motes = [{ id, board, x: at?.[0], y: at?.[1], gps, port, baud, pins: pin, txPowerDbm: txPower }];
  const testbed = resolveTestbed({ version: TESTBED_VERSION, network, app, motes }, 'the command line', failOnOption);
  if (treeRoot) testbed.settings.tree = { root: treeRoot };
  return { ...testbed, isExcerpt: true };
}

async function testbedInFile(file: string, options: Options): Promise<TestbedFile> {
  const isAllowed = (name: string): boolean => Boolean(options.oneByOne) && CABLE_OPTIONS.includes(name);
  const stray = oneMoteOptions().find(
    (option) => option.attributeName() in options && !isAllowed(option.attributeName()),
  );
  if (stray) throw new InputError(`${stray.long} is for one mote without a testbed file: set it in ${file}`);
  const { readTestbedFile } = await import('../../formats/testbed-file/read.js');
  return readTestbedFile(file);
}

function report({ mote, port, outcome, image, notes, error }: FlashResult, context: CliContext): void {
  const who = `mote ${mote}`;
  for (const note of notes) context.print(`${who}: note: ${printable(note)}`);
  if (error) context.warn(`${who}: FAILED: ${printable(error)}`);
  else
    context.print(
      `${who}: ${outcome}, verified and running on ${port} (image ${image?.version}, ${image?.bytes} bytes)`,
    );
}

async function flashAttached(
  testbed: TestbedFile,
  named: TestbedMote[] | undefined,
  options: FlashOptions,
): Promise<FlashResult[]> {
  const portless = named?.find((mote) => !isAttached(mote));
  const remedy = 'see "geocast ports", or use --one-by-one';
  if (portless)
    throw new InputError(`mote ${portless.name} has no "port" or "usbSerial" in ${testbed.path}: ${remedy}`);
  const motes = named ?? testbed.motes.filter(isAttached);
  if (motes.length === 0) throw new InputError(`no mote in ${testbed.path} has a "port" or "usbSerial": ${remedy}`);
  const { flashTestbed } = await import('../../deploy/flash/flash-testbed.js');
  return flashTestbed(testbed, motes, options);
}

async function flashInTurn(
  testbed: TestbedFile,
  motes: TestbedMote[],
  options: Options & FlashOptions,
  context: CliContext,
): Promise<FlashResult[]> {
  const { findBoard } = await import('../../../boards/index.js');
  const { flashOneByOne } = await import('../../deploy/flash/one-by-one.js');
  const tell = (line: string): void => (options.json ? context.warn : context.print)(printable(line));
  const ask = async (question: string): Promise<string | undefined> => {
    tell(question);
    return context.readLine?.();
  };
  const board = options.board && findBoard(options.board).name;
  return flashOneByOne(testbed, motes, { ...options, board, ask, tell });
}

function summary(results: FlashResult[], portlessCount: number): string {
  const [failed, skipped] = ['failed', 'skipped'].map((outcome) =>
    results.flatMap((result) => (result.outcome === outcome ? result.mote : [])),
  );
  return (
    `${results.length - failed.length - skipped.length} of ${results.length} ready.` +
    (portlessCount > 0 ? ` ${portlessCount} more in the file without a port.` : '') +
    (skipped.length > 0 ? ` Not flashed: ${skipped.join(', ')}.` : '') +
    (failed.length > 0 ? ` Failed: ${failed.join(', ')}. Running this again skips the rest.` : '')
  );
}

async function flash(file: string | undefined, options: Options, context: CliContext): Promise<void> {
  const testbed = await (file === undefined ? testbedOfOne(options) : testbedInFile(file, options));
  const { findMote } = await import('../../deploy/ports/locate.js');
  const { frameVersionWarnings } = await import('../../deploy/flash/frame-versions.js');
  const only = options.only?.split(',').map((name) => findMote(testbed, name.trim().normalize()));
  const named = only && [...new Set(only)];
  const { testbedFitWarnings } = await import('../../image/fit.js');
  const motes = (named ?? testbed.motes).map((mote) => ({ ...mote, board: mote.board ?? options.board }));
  for (const line of testbedFitWarnings(testbed, motes)) context.warn(`warning: ${line}`);
  const settings: Options & FlashOptions = {
    ...options,
    isRecorded: file !== undefined,
    onProgress: (mote, text) => context.warn(printable(`mote ${mote.name}: ${text}`)),
    onResult: (result) => options.json || report(result, context),
  };
  const results = await (options.oneByOne
    ? flashInTurn(testbed, named ?? testbed.motes, settings, context)
    : flashAttached(testbed, named, settings));
  if (results.some(({ outcome }) => outcome === 'failed' || outcome === 'skipped')) context.exitCode = 1;
  if (options.json) context.print(JSON.stringify({ motes: results }));
  if (file === undefined) return;
  if (!options.json) context.print(printable(summary(results, named ? 0 : testbed.motes.length - results.length)));
  for (const line of await frameVersionWarnings(testbed, results)) context.warn(printable(`warning: ${line}`));
}

export const addFlashCommand: AddCommand = (program, context) => {
  const command = program
    .command('flash')
    .description('Build, upload and verify the image and settings of every attached mote of a testbed, or of one mote.')
    .argument('[testbed]', 'a testbed file, from "geocast init"')
    .option('--only <ids>', 'only these motes of the testbed, with commas between them')
    .option('--force', 'write even to motes that are up to date')
    .option('--one-by-one', 'ask for each board in turn, on one cable; takes --port, --board and --baud')
    .option('--remove-key', 'take the key off motes that have one, if none is given')
    .option('--jobs <n>', 'the most uploads at once (default 8)', integerIn(1, 256))
    .option('--json', 'print the results as one JSON object')
    .addHelpText(
      'after',
      examples(
        'geocast flash testbed.json',
        'geocast flash testbed.json --one-by-one --port /dev/ttyUSB0',
        'geocast flash --port /dev/ttyUSB0 --board esp32 --id 1 --at 0,0',
      ),
    )
    .action((file: string | undefined, options: Options) => flash(file, options, context));
  for (const option of oneMoteOptions()) command.addOption(option.helpGroup('For one mote, without a testbed file:'));
};
