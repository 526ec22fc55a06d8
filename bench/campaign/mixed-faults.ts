import type { Algorithm } from '../../firmware/api';
import type { MediumFaults } from '../../host-tools/simulation/medium';
import type { TestbedOptions } from '../../host-tools/simulation/options';
import { type Random, sample } from '../../host-tools/simulation/random';
import type { AuditedTestbed, Order } from './audited-testbed';

const ALGORITHMS: Algorithm[] = ['sf', 'spg', 'sf+spg', 'sf+spg+g'];
/** In a network that has a tree, the rest go by the other algorithms at the same time. */
const TREE_SHARE = 0.75;
const MAX_UPSETS = 24;
/** Most upsets fall while the first copies travel, and a few among the last retries. */
const UPSET_FRAMES = 1500;
const MOVE_METRES = 30;

/** Half the time nothing, and otherwise up to `most`. */
const sometimes = (most: number, random: Random): number => (random() < 0.5 ? 0 : random() * most);

/** The faults that last as long as a field does. */
export function mixedNetwork(random: Random): Partial<TestbedOptions> {
  return {
    shadowingDb: sometimes(6, random),
    oneWay: sometimes(0.15, random),
    driftPpm: sometimes(400, random),
    key: random() < 0.1 ? 'campaign key' : undefined,
    backbone: random() < 0.15,
    settings: { maxNeighbours: random() < 0.25 ? 6 : 16, maxQueue: random() < 0.25 ? 3 : 24, lifetimeFrames: 2000 },
  };
}

function mixedMedium(random: Random): MediumFaults {
  return {
    loss: sometimes(0.5, random),
    collisions: random() < 0.5,
    duplicate: sometimes(0.2, random),
    corrupt: sometimes(0.1, random),
    late: sometimes(0.2, random),
    lateMs: random() < 0.5 ? 500 : 10_000,
  };
}

/** One run with up to three geocasts, while motes die, reboot and move, and the field is cut in two and healed. */
export async function mixedRun(audited: AuditedTestbed, random: Random, anyOrder: () => Order): Promise<void> {
  const { testbed } = audited;
  const { sites } = testbed.layout;
  const order = (): Order => ({
    ...anyOrder(),
    algorithm: testbed.settings.tree && random() < TREE_SHARE ? 'tree' : sample(ALGORITHMS, 1, random)[0],
    flood: random() < 0.5 ? 'all' : 'planar',
  });
  const upset = async (): Promise<void> => {
    const index = Math.floor(random() * sites.length);
    const { id, x, y } = sites[index];
    const choice = random();
    if (choice < 0.3) await testbed.kill(id);
    else if (choice < 0.75) await testbed.reboot(id);
    else if (choice < 0.85) testbed.medium.partition([...sites.keys()].filter((other) => sites[other].x < x));
    else if (choice < 0.9) testbed.medium.partition([]);
    else if (testbed.isRunning(id)) audited.move(id, { x: x + random() * MOVE_METRES, y });
  };

  testbed.medium.faults = mixedMedium(random);
  const times = Array.from({ length: Math.floor(random() * MAX_UPSETS) }, () => random() ** 4 * UPSET_FRAMES);
  await audited.run(Array.from({ length: 1 + Math.floor(random() ** 2 * 3) }, order), async () => {
    let elapsed = 0;
    for (const time of times.sort((a, b) => a - b)) {
      await testbed.advance((time - elapsed) * testbed.frameMs);
      elapsed = time;
      await upset();
    }
  });

  // The next run often begins before the neighbours have caught up with this.
  testbed.medium.partition([]);
  for (const { id } of sites) if (!testbed.isRunning(id)) await testbed.reboot(id);
  await testbed.advance(random() * UPSET_FRAMES * testbed.frameMs);
}
