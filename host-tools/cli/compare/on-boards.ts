import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isStale, readStatuses } from '../../deploy/attached/status';
import { InputError, messageOf } from '../../errors';
import { BatchRecord, PLAN_FILE, RECORD_FILES } from '../../experiments/batch/record';
import { summarise, SUMMARY_FILES, summaryTables } from '../../experiments/batch/report';
import { checkChoices, openTrialRig, planFor, runBatch, trialsLeft } from '../../experiments/batch/run';
import { BASELINE } from '../../experiments/compare/contenders';
import { claimFiles, replaceFile } from '../../experiments/output';
import { progressLines } from '../../experiments/progress';
import type { MeasuredLink } from '../../formats/layout/types';
import { printable } from '../../formats/printable';
import { isAttached, type TestbedFile } from '../../formats/testbed-file/types';
import type { CliContext } from '../context';
import { linkOptions, readMedium } from '../network-options';
import { type CompareFlags, DEFAULT_BOARD_FOLDER, DEFAULT_WAIT_SECONDS } from './options';

type WasGiven = (name: keyof CompareFlags) => boolean;

async function twinLinks(
  file: TestbedFile,
  flags: CompareFlags,
  context: CliContext,
): Promise<MeasuredLink[] | undefined> {
  if (flags.links === undefined) {
    const stray = linkOptions().find((option) => option.attributeName() in flags);
    if (stray) throw new InputError(`${stray.long} needs --links`);
    return undefined;
  }
  const sites = file.motes.filter(isAttached).map(({ name, position }) => ({ id: name, x: 0, y: 0, ...position }));
  return (await readMedium({ sites }, flags, context.warn)).links;
}

/** The batch keeps the options that it began with. Only `--geocasts` may grow. */
function resume(folder: string, flags: CompareFlags, wasGiven: WasGiven, warn: (text: string) => void): BatchRecord {
  const record = BatchRecord.resume(folder, warn);
  const { seed, payloadBytes, regionMetres, contenders, geocasts } = record.plan;
  const listed = (keys: string[] = []): string => [...new Set([...keys, BASELINE.key])].sort().join();
  const began = { seed, payload: payloadBytes, region: regionMetres, contenders: listed(contenders) };
  const asked = { ...flags, contenders: listed(flags.contenders) };
  for (const name of Object.keys(began) as (keyof typeof began)[]) {
    if (!wasGiven(name) || asked[name] === began[name]) continue;
    throw new InputError(`the batch in ${folder} began with --${name} ${began[name]}, and --resume keeps that`);
  }
  if (!wasGiven('geocasts')) return record;
  if (flags.geocasts < geocasts) throw new InputError(`the batch in ${folder} already has --geocasts ${geocasts}`);
  record.extendTo(flags.geocasts);
  return record;
}

async function warnOfBias(file: TestbedFile, warn: (text: string) => void): Promise<void> {
  const stale = (await readStatuses(file, file.motes.filter(isAttached))).filter(isStale).map(({ id }) => id);
  if (stale.length > 0)
    warn(`warning: these differ from the testbed file, as "geocast status" shows: ${stale.join(', ')}`);
  const unattached = file.motes.filter((mote) => !isAttached(mote)).map(({ name }) => name);
  if (unattached.length > 0) {
    warn(
      `warning: these are not attached, so they relay no flood and their frames go uncounted: ${unattached.join(', ')}`,
    );
  }
  if (file.app) warn("warning: the application gets the batch's geocasts, and whatever it sends meanwhile is counted");
}

export async function compareOnBoards(
  file: TestbedFile,
  flags: CompareFlags,
  wasGiven: WasGiven,
  context: CliContext,
): Promise<void> {
  const { out: folder = DEFAULT_BOARD_FOLDER, wait = DEFAULT_WAIT_SECONDS, seed, geocasts, contenders } = flags;
  const choices = { seed, geocasts, contenders, payloadBytes: flags.payload, regionMetres: flags.region };
  const onWarning = (text: string): void => context.warn(printable(text));
  checkChoices(file, choices);
  const links = await twinLinks(file, flags, context);
  if (!flags.resume && !flags.force && existsSync(join(folder, PLAN_FILE))) {
    throw new InputError(
      `${folder} holds a batch: give --resume to go on with it, another --out, or --force to replace it`,
    );
  }
  let record = flags.resume ? resume(folder, flags, wasGiven, onWarning) : undefined;
  claimFiles(folder, [...RECORD_FILES, ...SUMMARY_FILES.keys()], flags.force ?? flags.resume);

  let stoppedBy: string | undefined;
  if (!record || trialsLeft(record).length > 0) {
    const signal = context.untilInterrupted();
    onWarning(`Comparing on the boards of ${file.path}; --simulate would use it as a layout`);
    await warnOfBias(file, onWarning);
    const rig = await openTrialRig(file, { signal, onWarning });
    try {
      record ??= BatchRecord.start(folder, planFor(rig, choices), [...SUMMARY_FILES.keys()]);
      await runBatch(rig, record, { waitMs: 1000 * wait, onProgress: progressLines(context.warn) }).catch((error) => {
        if (error instanceof InputError) throw error;
        stoppedBy = signal.aborted ? 'Interrupted' : `error: ${messageOf(error)}`;
      });
    } finally {
      await rig.close();
    }
  }

  const summary = await summarise(file, record, links);
  if (summary) {
    for (const line of flags.json ? [JSON.stringify(summary.figures)] : summaryTables(summary)) context.print(line);
    for (const [name, make] of SUMMARY_FILES) replaceFile(join(folder, name), make(summary));
    context.warn(`Wrote the rows, ${[...SUMMARY_FILES.keys()].join(', ')} to ${folder}`);
  }
  if (stoppedBy === undefined) return;
  const { rows, plan } = record;
  stoppedBy.split('\n').forEach(onWarning);
  context.warn(`${rows.length} of ${plan.geocasts * plan.contenders.length} rows are in ${folder}; --resume goes on`);
  context.exitCode = 1;
}
