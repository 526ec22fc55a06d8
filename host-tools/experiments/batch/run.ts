import { createHash } from 'node:crypto';
import { DEFAULT_NEIGHBOURS, maxPayloadBytes } from '../../../firmware/limits';
import { attachedMotes } from '../../deploy/attached/boards';
import { findMote } from '../../deploy/ports/locate';
import { InputError, messageOf } from '../../errors';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { Rig, type RigOptions } from '../boards/rig';
import { BASELINE } from '../compare/contenders';
import { defaultRegionMetres } from '../compare/scene';
import { duration, type OnProgress } from '../progress';
import { mean } from '../statistics';
import { contendersOf, geocastsOf, type Plan, PLAN_VERSION, type PlannedGeocast } from './plan';
import { untilAirtimeIsSpare, untilSettled } from './readiness';
import type { BatchRecord } from './record';
import type { TrialRows } from './rows';
import { runBoardTrial, TRIAL_PROGRAM, type TrialRig } from './trial';

export interface BatchChoices extends Pick<Plan, 'seed' | 'geocasts' | 'payloadBytes'> {
  regionMetres?: number;
  contenders?: readonly string[];
}

export interface RunOptions {
  /** How long to wait for a board that has gone away, by the host's clock. */
  waitMs: number;
  onProgress: OnProgress;
}

/** A geocast during which a board goes away is sent again, but not for ever: the geocast may be the cause. */
const MAX_TRIES = 3;
/** A source that refuses is asked again for this long, and then its refusal is the result. */
const REFUSAL_FRAMES = 600;
/** For motes that all stand in one place. */
const LEAST_REGION_METRES = 1;

/** Refuses what can be refused before any board is touched. */
export function checkChoices(file: TestbedFile, { contenders = [], payloadBytes }: BatchChoices): void {
  if (attachedMotes(file).length < 2) {
    throw new InputError(`${file.path}: a comparison needs two motes with a "port" or a "usbSerial"`);
  }
  const absent = contenders.find((key) => !contendersOf(file).includes(key));
  if (absent) throw new InputError(`these boards have no contender ${absent}, only ${contendersOf(file).join(', ')}`);
  const mostBytes = maxPayloadBytes(file.settings.maxNeighbours ?? DEFAULT_NEIGHBOURS);
  if (payloadBytes > mostBytes) throw new InputError(`a payload in this network has at most ${mostBytes} bytes`);
}

/** Fails unless every attached board answers: without one, the others' figures would be another network's. */
export async function openTrialRig(file: TestbedFile, options: RigOptions): Promise<TrialRig> {
  const rig: TrialRig = await Rig.open(file, TRIAL_PROGRAM, options);
  const { problems } = rig;
  if (problems.length === 0) return rig;
  await rig.close();
  throw new Error(problems.join('\n'));
}

function setUpOf(rig: TrialRig, mote: TestbedMote): string {
  const { image, settings, frameMs } = rig.board(mote).found ?? {};
  const facts = [image, { ...settings, boot: undefined }, frameMs, rig.file.lora];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex').slice(0, 12);
}

export function planFor(rig: TrialRig, { seed, geocasts, payloadBytes, ...choices }: BatchChoices): Plan {
  const sites = rig.sites.map((site) => ({ ...site, setUp: setUpOf(rig, findMote(rig.file, site.id)) }));
  const unplaced = rig.motes.filter(({ name }) => !sites.some(({ id }) => id === name));
  if (unplaced.length > 0) throw new Error(`no GPS fix yet at: ${unplaced.map(({ name }) => name).join(', ')}`);
  return {
    version: PLAN_VERSION,
    seed,
    geocasts,
    regionMetres: choices.regionMetres ?? (defaultRegionMetres({ sites }) || LEAST_REGION_METRES),
    payloadBytes,
    contenders: contendersOf(rig.file).filter(
      (key) => key === BASELINE.key || choices.contenders?.includes(key) !== false,
    ),
    frameMs: rig.frameMs,
    sites,
  };
}

/** Rows from two different networks must not end up in one table. */
function checkSameBoards(rig: TrialRig, { sites }: Plan): void {
  const then = new Map(sites.map(({ id, setUp }) => [id, setUp]));
  const now = new Map(rig.motes.map((mote) => [mote.name, setUpOf(rig, mote)]));
  const changed = [...new Set([...then.keys(), ...now.keys()])].filter((name) => then.get(name) !== now.get(name));
  if (changed.length === 0) return;
  throw new InputError(
    `since this batch began, these motes were added, removed or flashed differently: ${changed.join(', ')}. ` +
      'Start a new batch, with another --out',
  );
}

export function trialsLeft(record: BatchRecord): { planned: PlannedGeocast; contender: string }[] {
  return geocastsOf(record.plan).flatMap((planned) =>
    planned.order
      .filter((contender) => !record.has(planned.number, contender))
      .map((contender) => ({ planned, contender })),
  );
}

async function untilAllAreBack(rig: TrialRig, waitMs: number): Promise<void> {
  if (rig.problems.length > 0) rig.options.onWarning(`waiting up to ${duration(waitMs)} for every board to be back`);
  for (const endMs = performance.now() + waitMs; rig.problems.length > 0; await rig.sleep(100 * rig.speed)) {
    if (performance.now() >= endMs) throw new Error(rig.problems.join('\n'));
  }
}

/** Adds the rows that the record lacks, one by one. It throws at Ctrl-C, and when a board stays away. */
export async function runBatch(rig: TrialRig, record: BatchRecord, { waitMs, onProgress }: RunOptions): Promise<void> {
  const { plan } = record;
  /** A board that connects again has a new status, and its instrument has forgotten the geocast. */
  const statuses = (): unknown[] => rig.motes.map((mote) => rig.board(mote).found);
  let settled: unknown[] = [];
  const haveStayed = (): boolean =>
    rig.problems.length === 0 && statuses().every((status, index) => status === settled[index]);

  async function attempt(planned: PlannedGeocast, contender: string): Promise<TrialRows> {
    if (!haveStayed()) {
      settled = statuses();
      checkSameBoards(rig, plan);
      await untilSettled(rig);
    }
    await untilAirtimeIsSpare(rig);
    for (let refusedMs = 0; ;) {
      const rows = await runBoardTrial(rig, planned, contender, plan.payloadBytes);
      if (!haveStayed()) throw new Error('a board restarted');
      refusedMs += rows.row.durationMs;
      if (!rows.row.refused || refusedMs >= REFUSAL_FRAMES * rig.frameMs) return rows;
    }
  }

  async function measure(planned: PlannedGeocast, contender: string): Promise<TrialRows> {
    for (let tries = 1; ; tries++) {
      await untilAllAreBack(rig, waitMs);
      try {
        return await attempt(planned, contender);
      } catch (error) {
        if (rig.options.signal.aborted || haveStayed()) throw error;
        const name = `geocast ${planned.number} with ${contender}`;
        if (tries === MAX_TRIES) throw new Error(`${name} lost a board ${tries} times: ${messageOf(error)}`);
        rig.options.onWarning(`${name} will be sent again`);
      }
    }
  }

  const left = trialsLeft(record);
  const total = plan.geocasts * plan.contenders.length;
  const tookMs: number[] = [];
  for (const [index, { planned, contender }] of left.entries()) {
    const startMs = performance.now();
    record.add(await measure(planned, contender));
    tookMs.push(performance.now() - startMs);
    const toGo = left.length - index - 1;
    // A row that had to wait for the network to settle, as the first does, says nothing of the rest.
    const usual = tookMs.length > 1 ? tookMs.toSorted((a, b) => a - b).slice(0, -1) : [];
    if (usual.length > 0 || toGo === 0) onProgress(1 - toGo / total, toGo && toGo * mean(usual));
  }
}
