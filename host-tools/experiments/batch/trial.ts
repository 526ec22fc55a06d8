// One geocast by one contender, on the boards.
import type { Algorithm, Point, SendRefusal } from '../../../firmware/api';
import type { Sighting, TrialInstrument } from '../../../firmware/instruments/instrument-api';
import { DEFAULT_LIFETIME_FRAMES } from '../../../firmware/limits';
import { findMote } from '../../deploy/ports/locate';
import { Roster } from '../../formats/layout/roster';
import { isWithin } from '../../formats/testbed-file/max-range';
import type { TestbedMote } from '../../formats/testbed-file/types';
import { radioUseOf, sendingCost } from '../boards/energy';
import { newLabel, type Rig } from '../boards/rig';
import { BASELINE } from '../compare/contenders';
import { RELAY_JITTER } from '../peers/classic-flooding';
import { FLOOD_OVERHEAD_BYTES } from '../peers/peer';
import { sum } from '../statistics';
import type { PlannedGeocast } from './plan';
import type { MoteRow, TrialRows } from './rows';

export type TrialRig = Rig<TrialInstrument>;

export const TRIAL_PROGRAM = 'firmware/instruments/trial';

/** Each reading takes some of a mote's processor, so they are few. */
const POLL_FRAMES = 6;
const CLOCK_READINGS = 3;
const FLOOD_SERIAL = -1;

interface Watched {
  frameLengths: number[];
  beaconLengths: number[];
  sightings: Sighting[];
}

interface Sent {
  atMs: number;
  serial?: number;
  refused?: SendRefusal;
}

/** What to add to each board's time to get the host's. Of a few readings, the quickest is the surest. */
async function clockOffsets(rig: TrialRig): Promise<number[]> {
  const read = async (mote: TestbedMote): Promise<{ offsetMs: number; tookMs: number }> => {
    const askedMs = rig.nowMs();
    const seconds = await rig.board(mote).evaluate<number>('getTime()');
    const tookMs = rig.nowMs() - askedMs;
    return { offsetMs: askedMs + tookMs / 2 - 1000 * seconds, tookMs };
  };
  let best = { offsetsMs: [] as number[], tookMs: Infinity };
  for (let round = 0; round < CLOCK_READINGS; round++) {
    const readings = await Promise.all(rig.motes.map(read));
    const tookMs = sum(readings.map((reading) => reading.tookMs));
    if (tookMs < best.tookMs) best = { offsetsMs: readings.map(({ offsetMs }) => offsetMs), tookMs };
  }
  return best.offsetsMs;
}

async function send(rig: TrialRig, planned: PlannedGeocast, contender: string, payloadBytes: number): Promise<Sent> {
  const source = findMote(rig.file, planned.source);
  if (contender === BASELINE.key) {
    const atMs = await rig.call(source, 'sendFlood', FLOOD_OVERHEAD_BYTES + payloadBytes, RELAY_JITTER);
    return { atMs, serial: FLOOD_SERIAL };
  }
  const options = { algorithm: contender as Algorithm };
  const [atMs, result] = await rig.call(source, 'sendGeocast', planned.region, payloadBytes, options);
  return result.ok ? { atMs, serial: result.serial } : { atMs, refused: result.reason };
}

/** Boards are not read at one instant, so it takes two quiet readings in a row to show that nothing is under way. */
async function watch(
  rig: TrialRig,
  source: number,
  sentAtMs: number,
): Promise<{ watched: Watched[]; durationMs: number }> {
  const watched = rig.motes.map((): Watched => ({ frameLengths: [], beaconLengths: [], sightings: [] }));
  const lifetimeMs = (rig.file.settings.lifetimeFrames ?? DEFAULT_LIFETIME_FRAMES) * rig.frameMs;
  let durationMs = 0;
  for (let quiet = 0; quiet < 2 && durationMs < lifetimeMs;) {
    await rig.sleep(POLL_FRAMES * rig.frameMs);
    const readings = await Promise.all(rig.motes.map((mote) => rig.call(mote, 'reading')));
    readings.forEach(([, , frameLengths, beaconLengths, sightings], index) => {
      watched[index].frameLengths.push(...frameLengths);
      watched[index].beaconLengths.push(...beaconLengths);
      watched[index].sightings.push(...sightings);
    });
    durationMs = readings[source][0] - sentAtMs;
    const isUnderWay = readings.some(([, isBusy]) => isBusy);
    const hasSent = readings.some(([, , frameLengths]) => frameLengths.length > 0);
    quiet = isUnderWay ? 0 : hasSent ? 1 : quiet + 1;
  }
  return { watched, durationMs };
}

/** Whose floods the mote takes, or `null` for anyone's. */
function nearIds(rig: TrialRig, mote: TestbedMote): number[] | null {
  const { maxRange } = rig.file.settings;
  if (maxRange === undefined) return null;
  const placeOf = (each: TestbedMote): Point | undefined => rig.board(each).found?.position;
  return rig.motes.filter((other) => isWithin(placeOf(mote), placeOf(other), maxRange)).map(({ id }) => id);
}

/** Throws if a board is lost meanwhile. */
export async function runBoardTrial(
  rig: TrialRig,
  planned: PlannedGeocast,
  contender: string,
  payloadBytes: number,
): Promise<TrialRows> {
  const { file, motes } = rig;
  const source = findMote(file, planned.source);
  const time = new Date().toISOString();
  const label = newLabel();
  const offsetsMs = await clockOffsets(rig);
  const positions = await Promise.all(
    motes.map((mote) => rig.call(mote, 'beginTrial', label, source.id, nearIds(rig, mote))),
  );
  const sent = await send(rig, planned, contender, payloadBytes);
  const { watched, durationMs } = await watch(rig, motes.indexOf(source), sent.atMs);
  await Promise.all(motes.map((mote) => rig.call(mote, 'endTrial')));

  // A mote with a GPS may have moved since the batch was planned.
  const sites = motes.flatMap(({ name }, index) => (positions[index] ? { ...positions[index], id: name } : []));
  const inRegion = new Roster(sites, file.settings).idsIn(planned.region);
  const sentAtMs = sent.atMs + offsetsMs[motes.indexOf(source)];
  const copies = watched.map(({ sightings }) => sightings.filter(([serial]) => serial === sent.serial));
  const trial = { geocast: planned.number, contender };
  const moteRows = motes.map((mote, index): MoteRow => {
    const { frameLengths, beaconLengths } = watched[index];
    const target = mote !== source && inRegion.includes(mote.name);
    const seenAtMs = target ? (copies[index][0]?.[1] ?? NaN) : NaN;
    const { sendingMs, listeningMs, chargeMah } = radioUseOf(
      file,
      mote,
      [...frameLengths, ...beaconLengths],
      durationMs,
    );
    return {
      ...trial,
      id: mote.id,
      mote: mote.name,
      target,
      latencyMs: Math.max(0, Math.round(seenAtMs + offsetsMs[index] - sentAtMs)),
      frames: frameLengths.length,
      sendingMs,
      listeningMs,
      chargeMah,
    };
  });

  const latencies = moteRows.map(({ latencyMs }) => latencyMs).filter(Number.isFinite);
  const frames = watched.flatMap(({ frameLengths }) => frameLengths);
  const beacons = watched.flatMap(({ beaconLengths }) => beaconLengths);
  const row = {
    ...trial,
    time,
    source: source.name,
    ...planned.region,
    targets: moteRows.filter(({ target }) => target).length,
    reached: latencies.length,
    duplicates: sum(copies.map((own) => Math.max(0, own.filter(([, , maybeRepeat]) => !maybeRepeat).length - 1))),
    latencyMs: latencies.length > 0 ? Math.max(...latencies) : NaN,
    frames: frames.length,
    bytes: sum(frames),
    ...sendingCost(
      file,
      motes.map((mote, index) => [mote, watched[index].frameLengths]),
    ),
    durationMs,
    beacons: beacons.length,
    beaconBytes: sum(beacons),
    refused: sent.refused ?? '',
  };
  return { row, moteRows };
}
