import { basename, join } from 'node:path';
import { MAX_FRAME_BYTES } from '../../../firmware/radios/radio';
import { InputError } from '../../errors';
import { printable } from '../../formats/printable';
import { forceOption } from '../batch-options';
import { type AddCommand, type CliContext, examples } from '../context';
import { integerIn } from '../values';

interface Options {
  probes: number;
  bytes: number;
  out: string;
  force?: boolean;
}

const LINK_FILE = 'links.csv';
const MAP_FILE = 'links.svg';
const MAX_PROBES = 10_000;
const MIN_PROBE_BYTES = 8;
/** About a geocast's frame with a payload of 16 bytes. */
const USUAL_FRAME_BYTES = 48;

async function survey(path: string, { probes, bytes, out, force }: Options, context: CliContext): Promise<void> {
  const { readTestbedFile } = await import('../../formats/testbed-file/read.js');
  const { attachedMotes } = await import('../../deploy/attached/boards.js');
  const { claimFiles, replaceFile } = await import('../../experiments/output.js');
  const { progressLines } = await import('../../experiments/progress.js');
  const { linkFileOf } = await import('../../experiments/survey/links.js');
  const { linkMap } = await import('../../experiments/survey/map.js');
  const { surveySummary } = await import('../../experiments/survey/summary.js');
  const { runSurvey } = await import('../../experiments/survey/survey.js');
  const onWarning = (text: string): void => context.warn(printable(text));
  const file = readTestbedFile(path);
  const attached = attachedMotes(file);
  if (attached.length < 2) throw new InputError(`${path}: a survey needs two motes with a "port" or a "usbSerial"`);
  const others = file.motes.filter((mote) => !attached.includes(mote)).map(({ name }) => name);
  if (others.length > 0) onWarning(`warning: left out, since they are not attached: ${others.join(', ')}`);
  claimFiles(out, [LINK_FILE, MAP_FILE], force);
  const [linkPath, mapPath] = [join(out, LINK_FILE), join(out, MAP_FILE)];

  context.warn(`Surveying ${attached.length} boards, each with ${probes} probes of ${bytes} bytes`);
  const result = await runSurvey(file, {
    probes,
    probeBytes: bytes,
    signal: context.untilInterrupted(),
    onWarning,
    onProgress: progressLines(context.warn),
    onLinks: (links) => links.length > 0 && replaceFile(linkPath, linkFileOf(links)),
  });
  if (result.links.length === 0) throw new Error('the survey ended before any link was measured');
  replaceFile(mapPath, linkMap(result, `Links of ${basename(path)}`));
  for (const line of [...surveySummary(result), '']) context.print(line);
  context.print(`Wrote ${linkPath} and ${mapPath}. To simulate this site, give --links ${linkPath}`);
  if (result.isComplete) return;
  context.warn(`Some links got fewer than ${probes} probes: see the column "sent". Those that got none are left out.`);
  context.exitCode = 1;
}

export const addSurveyCommand: AddCommand = (program, context) => {
  program
    .command('survey')
    .description("measure every link between a testbed's boards, and write a link file and a map")
    .argument('<testbed>', 'a testbed file')
    .option('--probes <n>', 'from each board', integerIn(1, MAX_PROBES), 100)
    .option('--bytes <n>', 'in a probe', integerIn(MIN_PROBE_BYTES, MAX_FRAME_BYTES), USUAL_FRAME_BYTES)
    .option('--out <folder>', `where to write ${LINK_FILE} and ${MAP_FILE}`, 'results')
    .addOption(forceOption())
    .addHelpText(
      'after',
      '\nCtrl-C keeps what has been measured. Exits with 0 if every link got all its probes, and 1 if not.\n' +
        examples('geocast survey testbed.json', 'geocast compare testbed.json --links results/links.csv'),
    )
    .action((path: string, options: Options) => survey(path, options, context));
};
