import { existsSync } from 'node:fs';
import { dirname, parse, relative, resolve } from 'node:path';
import { InputError, messageOf } from '../../errors';
import { printable } from '../../formats/printable';
import type { Layout } from '../../formats/layout/types';
import { addressFrom, portIdentity } from '../../formats/testbed-file/port-address';
import type { TestbedDocument } from '../../formats/testbed-file/schema';
import { isAttached } from '../../formats/testbed-file/types';
import { type AddCommand, type CliContext, examples } from '../context';
import { baudRate, failOnOption, networkFrom, type NetworkOptions, networkOptions } from '../network-options';
import { distance, integerIn } from '../values';

interface Options extends NetworkOptions {
  out: string;
  port: string[];
  board?: string;
  baud?: number;
  key?: boolean;
  range?: number;
  tree?: boolean;
  polygons?: boolean;
  maxRange?: number;
  txPower?: number;
  force?: boolean;
}

/** Each `--port` is `PORT` or `ID=PORT`. */
function namedPorts(texts: string[], layout: Layout): { port: string; site?: string }[] {
  const seen = new Set<string>();
  return texts.map((text) => {
    const [, name, port] = /^(?:(.*)=)?(.*)$/s.exec(text) as string[];
    const site: string | undefined = name?.normalize();
    if (site !== undefined && !layout.sites.some(({ id }) => id === site)) {
      throw new InputError(`--port ${text}: the layout has no mote ${JSON.stringify(site)}`);
    }
    for (const claim of [`the port ${portIdentity(port)}`, ...(site === undefined ? [] : [`mote ${site}`])]) {
      if (seen.has(claim)) throw new InputError(`--port names ${claim} twice`);
      seen.add(claim);
    }
    return { port: addressFrom('.', port), site };
  });
}

function checkPaths(layoutFile: string, { out, force, app }: Options): void {
  if (resolve(out) === resolve(layoutFile)) throw new InputError(`--out would replace the layout, ${layoutFile}`);
  if (existsSync(out) && !force)
    throw new InputError(`${out} exists: edit it, or see "geocast add", or give another --out, or --force`);
  if (!existsSync(dirname(out))) throw new InputError(`the folder ${dirname(out)} does not exist`);
  if (parse(out).ext === '.key') throw new InputError('--out must not end in .key, which is for the key');
  if (app !== undefined && !existsSync(app)) throw new InputError(`${app}: no such file`);
}

async function formerDocument(out: string, { warn }: CliContext): Promise<TestbedDocument | undefined> {
  if (!existsSync(out)) return undefined;
  const { readTestbedDocument } = await import('../../formats/testbed-file/read.js');
  try {
    return readTestbedDocument(out);
  } catch (error) {
    warn(`warning: nothing is taken over from the old file, not even its key or application: ${messageOf(error)}`);
    return undefined;
  }
}

async function init(layoutFile: string, options: Options, context: CliContext): Promise<void> {
  const { findBoard } = await import('../../../boards/index.js');
  const { warnOfFloors } = await import('../../formats/layout/floors.js');
  const { readLayoutOrTestbed } = await import('../../formats/testbed-file/layout.js');
  const { replaceKeepingCopy } = await import('../../formats/testbed-file/save.js');
  const { whatWasLost } = await import('../../deploy/carry-over.js');
  const { survey } = await import('../../deploy/ports/identify.js');
  const { formatTestbed } = await import('../../formats/testbed-file/format.js');
  const { attachmentText, draftTestbed } = await import('../../deploy/init.js');
  const { ensureKeyFile } = await import('../../formats/testbed-file/key.js');
  const { resolveTestbed } = await import('../../formats/testbed-file/resolve.js');

  const { out, gps, range, tree, polygons, maxRange, txPower } = options;
  checkPaths(layoutFile, options);
  const { layout } = readLayoutOrTestbed(layoutFile, context.warn);
  const former = await formerDocument(out, context);
  const board = options.board === undefined ? undefined : findBoard(options.board).name;
  const named = namedPorts(options.port, layout);
  const findings = await survey(
    named.map(({ port }) => port),
    options.baud,
  );
  const unanswered = findings.find(({ error }) => error);
  if (named.length > 0 && unanswered && !board) throw new Error(`${unanswered.error}. --board takes it on trust`);
  // Of the ports that were only found, one that does not answer may be anything.
  const attached = findings.flatMap((finding, index) => {
    if (named.length > 0 || finding.identity) return [{ ...finding, site: named[index]?.site }];
    if (finding.error) context.warn(`warning: left out: ${finding.error}`);
    return [];
  });

  const isNewKey = options.key && !former?.network?.keyFile;
  const network = {
    ...networkFrom(options),
    polygons,
    maxRange,
    txPowerDbm: txPower,
    keyFile: isNewKey ? `${parse(out).name}.key` : undefined,
  };
  const app = options.app && relative(dirname(out), options.app);
  const document = draftTestbed(layout, attached, { board, gps, network, app, range, tree, former }, context.warn);
  const { motes, keyFile, settings } = resolveTestbed(document, out, failOnOption);
  // A key that is only taken over may be on another computer, and a new one in its place would split the network.
  const keyFate = keyFile && (options.key ? ensureKeyFile(keyFile) : 'kept');
  const copy = replaceKeepingCopy(out, formatTestbed(document));
  for (const line of former ? whatWasLost(former, document) : []) context.warn(printable(`warning: ${line}`));
  if (copy) context.print(`The old file, with any comments, is kept as ${copy}.`);
  if (!settings.tree) warnOfFloors(layout, (line) => context.warn(`${line}: give --tree`));

  const withBoards = motes.filter(isAttached);
  for (const mote of withBoards) context.print(printable(`mote ${mote.name}: ${attachmentText(mote)}`));
  context.print(`Wrote ${out}. Motes: ${motes.length}. With a board attached: ${withBoards.length}.`);
  const root = motes.find(({ id }) => id === settings.tree?.root);
  if (root) context.print(printable(`The tree's root is mote ${root.name}.`));
  if (keyFile) context.print(`The key was ${keyFate} in ${relative('.', keyFile)}. Keep it out of version control.`);
  context.print(
    withBoards.length > 0
      ? `Next: geocast flash ${out}`
      : `Next: geocast flash ${out} --one-by-one; or, with no boards, geocast rehearse ${out}`,
  );
}

export const addInitCommand: AddCommand = (program, context) => {
  const command = program
    .command('init')
    .description('Make a testbed file from a layout and the attached boards.')
    .argument('<layout>', 'the motes and their positions')
    .option('-o, --out <file>', 'the file to write', 'testbed.json')
    .option(
      '--port <[id=]port>',
      'use this port, and not the USB devices that are found; once for each board',
      (port: string, ports: string[]) => [...ports, port],
      [],
    )
    .option('--board <name>', 'for boards that do not say what they are; a t-beam says only ESP32')
    .option('--baud <rate>', 'try this rate before 115200 and 9600', baudRate)
    .option('--key', 'sign frames with a new random key, kept in a .key file beside the testbed file')
    .option('--range <metres>', 'how far a radio reaches in rehearsals, checks and tests', distance)
    .option('--tree', 'route over a spanning tree, whose root is the mote nearest the middle')
    .option('--polygons', 'allow regions that are polygons')
    .option('--max-range <metres>', 'motes ignore neighbours that are farther away in the layout', distance)
    .option('--tx-power <dBm>', 'the transmit power, on nRF52 and LoRa', integerIn(-40, 22))
    .option('--force', 'give an existing file this layout; its settings, ids and key stay')
    .addHelpText(
      'after',
      examples(
        'geocast init examples/lake.csv --key',
        'geocast init field.gpx --board t-beam --band EU868 --gps --port gate=tcp://shelf2:3001',
      ),
    )
    .action((layout: string, options: Options) => init(layout, options, context));
  for (const option of networkOptions()) command.addOption(option);
};
