import { join } from 'node:path';
import { DEFAULT_SLOW_BEACON_FRAMES, EXPIRY_BEACONS } from '../../firmware/limits';
import { MOVE_METRES } from '../../firmware/position/gps';
import { BLE_FRAME_MS } from '../../firmware/radios/ble';
import { readLayout } from '../../host-tools/formats/layout/read-layout';
import { readLinks } from '../../host-tools/formats/layout/read-links';
import { middleSite } from '../../host-tools/formats/network';
import { type Random, sample, seededRandom } from '../../host-tools/simulation/random';
import {
  type FieldShape,
  HUNDRED_MOTES,
  PAPER_FIELD,
  randomField,
  randomGeocast,
} from '../../host-tools/simulation/random-field';
import type { Testbed } from '../../host-tools/simulation/testbed';
import { type AuditedOptions, AuditedTestbed, type Order } from './audited-testbed';
import { mixedNetwork, mixedRun } from './mixed-faults';
import { checkAtRest, soak } from './soak';
import { BREACHES, type Tally } from './tally';

export interface CampaignCase {
  title: string;
  /** The share of reachable targets that must be reached. Every case must keep the promises. */
  target?: number;
  /** The same, of those that also stayed up. */
  targetOfStayedUp?: number;
  networks: number;
  runsPerNetwork: number;
  /** A layout and its links, under the folder of the public data sets. Otherwise a random field. */
  files?: [string, string];
  /** Default: the paper's. */
  shape?: FieldShape;
  options?(random: Random): Partial<AuditedOptions>;
  prepare?(audited: AuditedTestbed, random: Random): Promise<void>;
  /** Default: one geocast with the default algorithm. */
  run?(audited: AuditedTestbed, random: Random, order: () => Order): Promise<void>;
}

const DEAD_SHARE = 0.05;
/** About the time that a geocast takes to cross the paper's field. */
const CROSSING_FRAMES = 25;
const HELD_MS = 180_000;
const INTEL_LAB: [string, string] = ['intel-lab/mote_locs.txt', 'intel-lab/connectivity.txt'];
const SOAK_HOURS = 24;
const SOAK_DRIFT_PPM = 50;

const victimsOf = ({ testbed }: AuditedTestbed, random: Random, spared?: string): string[] => {
  const ids = testbed.runningIds().filter((id) => id !== spared);
  return sample(ids, Math.round(DEAD_SHARE * testbed.layout.sites.length), random);
};

const strikingDuringGeocast =
  (fault: 'kill' | 'reboot', { hitsRoot = false } = {}): CampaignCase['run'] =>
  async (audited, random, order) => {
    const { testbed } = audited;
    const geocast = order();
    const victims = victimsOf(audited, random, geocast.source);
    const root = middleSite(testbed.layout.sites).id;
    if (hitsRoot && root !== geocast.source && !victims.includes(root))
      victims[Math.floor(random() * victims.length)] = root;
    await audited.run([geocast], async () => {
      for (const id of victims) {
        await testbed[fault](id);
        await testbed.advance((CROSSING_FRAMES * testbed.frameMs) / victims.length);
      }
    });
    for (const id of victims) if (!testbed.isRunning(id)) await testbed.reboot(id);
    await testbed.discover();
  };

/** The source asks again until it is ready, and the rest of the network has no more time than that. */
const sendingAfter =
  (upset: (testbed: Testbed, id: string, random: Random) => Promise<void>): CampaignCase['run'] =>
  async (audited, random, order) => {
    const geocast = order();
    await upset(audited.testbed, geocast.source, random);
    await audited.run([geocast]);
    await audited.testbed.discover();
  };

function takeOneStep(testbed: Testbed, id: string, random: Random): Promise<void> {
  const { x, y } = testbed.layout.sites[testbed.roster.indexOf(id)];
  const angle = 2 * Math.PI * random();
  return testbed.move(id, { x: x + MOVE_METRES * Math.cos(angle), y: y + MOVE_METRES * Math.sin(angle) });
}

const firstSend = { target: 0.99, networks: 20, runsPerNetwork: 10 };

const soaking = (
  hoursBetweenFaults: number,
  place: Pick<CampaignCase, 'files' | 'shape'>,
): Omit<CampaignCase, 'title'> => ({
  ...place,
  targetOfStayedUp: 0.99,
  networks: 4,
  runsPerNetwork: 1,
  options: () => ({ frameMs: BLE_FRAME_MS, driftPpm: SOAK_DRIFT_PPM }),
  async run(audited, random, order) {
    await soak(audited, random, () => order().region, { hours: SOAK_HOURS, hoursBetweenFaults });
    if (!place.files) await checkAtRest(audited, random, () => order().region);
  },
});

export const CASES = {
  mixed: {
    title: 'every fault mixed',
    target: 0.93,
    networks: 500,
    runsPerNetwork: 20,
    options: mixedNetwork,
    run: mixedRun,
  },
  loss: {
    title: '30 % loss',
    target: 0.999,
    networks: 100,
    runsPerNetwork: 10,
    options: () => ({ faults: { loss: 0.3 } }),
  },
  collisions: {
    title: 'collisions and 10 % loss',
    target: 0.99,
    networks: 100,
    runsPerNetwork: 10,
    options: () => ({ faults: { loss: 0.1, collisions: true } }),
  },
  shadowing: {
    title: '4 dB shadowing',
    target: 0.99,
    networks: 200,
    runsPerNetwork: 10,
    options: () => ({ shadowingDb: 4 }),
  },
  dead: {
    title: '5 % dead, once noticed',
    target: 1,
    networks: 100,
    runsPerNetwork: 10,
    async prepare(audited, random) {
      const { testbed } = audited;
      for (const id of victimsOf(audited, random)) await testbed.kill(id);
      await testbed.advance((EXPIRY_BEACONS + 1) * DEFAULT_SLOW_BEACON_FRAMES * testbed.frameMs);
      await testbed.discover();
    },
  },
  dying: {
    title: '5 % dying during the geocast',
    target: 0.9,
    networks: 100,
    runsPerNetwork: 10,
    run: strikingDuringGeocast('kill'),
  },
  rebooting: {
    title: '5 % rebooting during the geocast',
    targetOfStayedUp: 0.97,
    networks: 100,
    runsPerNetwork: 10,
    run: strikingDuringGeocast('reboot'),
  },
  'root-dying': {
    title: "5 % dying, with the middle mote (the tree's root)",
    target: 0.9,
    networks: 100,
    runsPerNetwork: 10,
    run: strikingDuringGeocast('kill', { hitsRoot: true }),
  },
  'root-rebooting': {
    title: '5 % rebooting, with the middle mote',
    targetOfStayedUp: 0.9,
    networks: 100,
    runsPerNetwork: 10,
    run: strikingDuringGeocast('reboot', { hitsRoot: true }),
  },
  intel: {
    title: 'Intel Lab, measured links',
    target: 0.95,
    networks: 40,
    runsPerNetwork: 25,
    files: INTEL_LAB,
  },
  grenoble: {
    title: 'Grenoble, measured links',
    target: 0.99,
    networks: 10,
    runsPerNetwork: 100,
    files: ['iotlab/grenoble-m3-nodes.csv', 'iotlab/grenoble-m3-links.csv'],
    options: () => ({ minPdr: 0.9 }),
  },
  twenty: {
    title: '20 geocasts at once',
    target: 1,
    networks: 20,
    runsPerNetwork: 5,
    run: (audited, _, order) => audited.run(Array.from({ length: 20 }, order)),
  },
  resend: {
    title: 'the source reboots and sends again',
    networks: 20,
    runsPerNetwork: 10,
    options: () => ({ faults: { loss: 0.1 } }),
    run(audited, random, order) {
      const { testbed } = audited;
      const geocast = order();
      return audited.run([geocast], async (send) => {
        await testbed.advance(random() * CROSSING_FRAMES * testbed.frameMs);
        await testbed.reboot(geocast.source);
        await testbed.discover();
        await send(geocast);
      });
    },
  },
  'after-reboot': {
    ...firstSend,
    title: 'the first send after a reboot',
    run: sendingAfter((testbed, id) => testbed.reboot(id)),
  },
  'after-replacement': {
    ...firstSend,
    title: 'the first send of a new board',
    run: sendingAfter((testbed, id) => testbed.replace(id)),
  },
  'after-move': { ...firstSend, title: 'the first send after a move', run: sendingAfter(takeOneStep) },
  held: {
    title: 'frames held back for three minutes',
    target: 0.999,
    networks: 10,
    runsPerNetwork: 10,
    async run(audited, random, order) {
      const { testbed } = audited;
      testbed.medium.intercept = () => (random() < 0.05 ? HELD_MS : 0);
      await audited.run([order()], () => testbed.advance(HELD_MS + 1000));
    },
  },
  'soak-field': { ...soaking(6, { shape: HUNDRED_MOTES }), title: 'soak: 100 motes, each failing every 6 hours' },
  'soak-intel': {
    ...soaking(6, { files: INTEL_LAB }),
    title: 'soak: Intel Lab, each failing every 6 hours',
    // A floor against regressions. On links this weak a face walk takes minutes, and meets rings that have changed.
    targetOfStayedUp: 0.96,
  },
  'soak-intel-daily': { ...soaking(24, { files: INTEL_LAB }), title: 'soak: Intel Lab, each failing once a day' },
} satisfies Record<string, CampaignCase>;

export type CaseName = keyof typeof CASES;

export interface CampaignJob {
  name: CaseName;
  seed: number;
  runs: number;
  dataFolder?: string;
  tree?: boolean;
  /** In place of the case's own. */
  shape?: FieldShape;
}

/** On a real layout: a circle of 5 to 12 m round a random mote. */
function circleOrder({ testbed }: AuditedTestbed, random: Random): Order {
  const [source, { x, y }] = [0, 1].map(() => sample(testbed.layout.sites, 1, random)[0]);
  return { source: source.id, region: { x, y, radius: 5 + 7 * random() } };
}

/** Discovers one network, and makes a case's runs on it. */
export async function runCampaignJob(job: CampaignJob): Promise<Tally> {
  const { name, seed, runs, tree, dataFolder = '' } = job;
  const { files, shape: usualShape = PAPER_FIELD, options, prepare, run }: CampaignCase = CASES[name];
  const { shape = usualShape } = job;
  const random = seededRandom(seed);
  const { layout, range } = randomField(shape, random);
  const network = files
    ? { layout: readLayout(join(dataFolder, files[0])), links: readLinks(join(dataFolder, files[1])) }
    : { layout, range };
  const audited = await AuditedTestbed.start({ ...network, seed, tree, ...options?.(random) });
  const order = (): Order => {
    const next = files ? circleOrder(audited, random) : randomGeocast(layout, shape, random);
    return audited.testbed.isRunning(next.source) ? next : order();
  };
  await prepare?.(audited, random);
  for (let done = 0; done < runs; done++) await (run ? run(audited, random, order) : audited.run([order()]));
  await audited.testbed.close();
  return audited.tally;
}

/** What a case's tally falls short in. It is empty if the case passes. */
export function shortfalls(name: CaseName, tally: Tally): string[] {
  const { target = 0, targetOfStayedUp = 0 }: CampaignCase = CASES[name];
  const faults = BREACHES.filter((key) => tally[key] > 0).map((key) => `${tally[key]} ${key}`);
  if (tally.reached < target * tally.reachable) faults.push(`delivery below ${100 * target} %`);
  if (tally.reachedOfStayedUp < targetOfStayedUp * tally.stayedUp) {
    faults.push(`delivery to those that stayed up below ${100 * targetOfStayedUp} %`);
  }
  return faults;
}
