// Emulated boards among virtual motes, with a neighbour's reboot, a full queue and other makers' adverts all at once.
import type { GeocastId, NetworkSettings, Rectangle } from '../../firmware/api';
import { MAX_PAYLOAD_BYTES } from '../../firmware/limits';
import { motesWithRadio } from '../../host-tools/simulation/chips/kinds';
import type { MoteContext, MoteResources } from '../../host-tools/simulation/motes';
import type { EmulatedBoard } from '../../host-tools/simulation/nrf52/board';
import { type Nrf52MoteOptions, nrf52Motes } from '../../host-tools/simulation/nrf52/motes';
import { playForeignAdverts } from '../../host-tools/simulation/nrf52/surroundings';
import { Testbed } from '../../host-tools/simulation/testbed';
import { KEY } from './scene';

const SPACING = 20;
const RANGE = 30;
const SEND_EVERY_MS = 100;
const POLL_MS = 1000;
const LIMIT_MS = 600_000;

export interface TroubledNetwork extends Nrf52MoteOptions {
  /**
   * A row of characters for each row of a grid: `B` is a board and `v` a virtual mote. `S` is the board that fills its
   * queue, `T` a board and `t` a virtual mote in the region, and `r` the virtual mote that reboots.
   */
  plan: string[];
  foreignAdvertsPerSecond: number;
  settings?: NetworkSettings;
  seed?: number;
  /** Told now and then how far it is, since nine boards take minutes. */
  onProgress?(text: string): void;
}

export const BUSY_NETWORK: TroubledNetwork = { plan: ['SBBv', 'BBBr', 'BTTv', 'vttv'], foreignAdvertsPerSecond: 30 };

export interface NetworkResult {
  accepted: number;
  /** Deliveries: one for each accepted geocast and mote in the region. */
  expected: number;
  missed: (GeocastId & { mote: string })[];
  duplicates: number;
  /** From the reboot to the last delivery. */
  durationMs: number;
  resources: MoteResources[];
}

/** Sends the longest payloads as fast as the source takes them, until its queue is full. */
async function fillQueue(testbed: Testbed, source: string, region: Rectangle): Promise<GeocastId[]> {
  const accepted: GeocastId[] = [];
  for (const endMs = testbed.clock.now() + LIMIT_MS; testbed.clock.now() < endMs;) {
    const result = await testbed.send(source, region, 'x'.repeat(MAX_PAYLOAD_BYTES));
    if (result.ok) accepted.push({ source: result.source, serial: result.serial });
    else if (result.reason === 'queue-full') return accepted;
    await testbed.advance(result.ok ? SEND_EVERY_MS : POLL_MS);
  }
  throw new Error(`the source's queue did not fill: it took ${accepted.length} geocasts`);
}

/** The foreign adverts start after discovery, which they would make ten times as slow to emulate. */
export async function runTroubledNetwork(network: TroubledNetwork): Promise<NetworkResult> {
  const { plan, foreignAdvertsPerSecond, settings, seed, onProgress, ...options } = network;
  const sites = plan
    .flatMap((row, y) => [...row].map((role, x) => ({ role, x: x * SPACING, y: y * SPACING })))
    .map((site, index) => ({ ...site, id: String(index + 1) }));
  const playing = (roles: string): typeof sites => sites.filter(({ role }) => roles.includes(role));
  const boards: [EmulatedBoard, MoteContext][] = [];
  const emulated = nrf52Motes({ ...options, onBoard: (...board) => boards.push(board) });
  const virtual = motesWithRadio('virtual', 'ble', { family: 'nrf52', copies: options.radio?.copies });
  const kind = ({ id }: { id: string }): typeof virtual =>
    playing('BST').some((it) => it.id === id) ? emulated : virtual;
  const testbed = await Testbed.start({ layout: { sites }, range: RANGE, key: KEY, settings, seed, kind });
  try {
    await testbed.discover();
    onProgress?.(`discovered after ${(testbed.clock.now() / 1000).toFixed(0)} s`);
    const startMs = testbed.clock.now();
    if (foreignAdvertsPerSecond > 0) boards.forEach((board) => playForeignAdverts(...board, foreignAdvertsPerSecond));
    await testbed.reboot(playing('r')[0].id);

    const targets = playing('Tt');
    const [first, last] = [targets[0], targets[targets.length - 1]];
    const region = { x1: first.x - 1, y1: first.y - 1, x2: last.x + 1, y2: last.y + 1 };
    const accepted = await fillQueue(testbed, playing('S')[0].id, region);
    const expected = accepted.flatMap((geocast) => targets.map(({ id }) => ({ ...geocast, mote: id })));
    const copiesOf = ({ mote, serial }: (typeof expected)[number]): typeof testbed.deliveries =>
      testbed.deliveries.filter((delivery) => delivery.mote === mote && delivery.serial === serial);
    const missed = (): typeof expected => expected.filter((each) => copiesOf(each).length === 0);
    while (missed().length > 0 && testbed.clock.now() < startMs + LIMIT_MS) {
      await testbed.advance(POLL_MS);
      const flags = boards.flatMap(([board]) => board.resources.errorFlags);
      onProgress?.([`${missed().length} deliveries to go`, ...flags].join(', '));
    }

    return {
      accepted: accepted.length,
      expected: expected.length,
      missed: missed(),
      duplicates: expected.filter((each) => copiesOf(each).filter((copy) => !copy.maybeRepeat).length > 1).length,
      durationMs: (testbed.deliveries.at(-1)?.atMs ?? startMs) - startMs,
      resources: boards.map(([board]) => board.resources),
    };
  } finally {
    await testbed.close();
  }
}
