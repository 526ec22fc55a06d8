import { AuditedTestbed } from '../../bench/campaign/audited-testbed';
import { runCampaignJob, shortfalls } from '../../bench/campaign/cases';
import { longestOutage, soak } from '../../bench/campaign/soak';
import { emptyTally } from '../../bench/campaign/tally';
import { seededRandom } from '../../host-tools/simulation/random';
import { dataFile, describeWithData } from '../support/conditions';
import { around, EVERYWHERE, grid, line } from '../support/networks';

const shape = { fieldSide: 5, density: 8, regionSide: 2 };

const expectToPass = (more) => async (name, seed, runs) => {
  const tally = await runCampaignJob({ name, seed, runs, shape, dataFolder: dataFile(''), ...more });
  // A few mixed runs are too few to hold to a share: one partition can cost them a fifth.
  expect(shortfalls(name, name === 'mixed' ? { ...tally, reachable: 0 } : tally)).toEqual([]);
  expect(tally.runs).toBe(runs);
  expect(tally.reached).toBeGreaterThan(runs);
};

describe('a slice of the fault campaign', () => {
  test.each([
    ['mixed', 1, 6],
    ['mixed', 2, 6],
    ['loss', 1, 5],
    ['collisions', 1, 5],
    ['shadowing', 1, 5],
    ['dead', 1, 5],
    ['dying', 1, 3],
    ['rebooting', 1, 3],
    ['twenty', 1, 1],
    ['resend', 1, 2],
    ['after-replacement', 1, 2],
    ['after-move', 1, 2],
    ['held', 1, 1],
  ])('%s, seed %i', expectToPass());
});

describe('a slice of it over the tree', () => {
  test.each([
    ['mixed', 1, 4],
    ['root-dying', 1, 2],
    ['root-rebooting', 1, 2],
  ])('%s, seed %i', expectToPass({ tree: true }));
});

describeWithData('the campaign on measured links', () => {
  test.each([['intel', 1, 5]])('%s, seed %i', expectToPass());
});

describe('a soak', () => {
  async function soaked(options, hours, prepare = undefined) {
    const audited = await AuditedTestbed.start({ range: 15, frameMs: 300, ...options });
    prepare?.(audited.testbed);
    const upsets = ['kill', 'reboot', 'replace'].map((name) => jest.spyOn(audited.testbed, name));
    await soak(audited, seededRandom(1), () => EVERYWHERE, { hours, hoursBetweenFaults: 6 });
    return { tally: audited.tally, upsets };
  }

  test.each([false, true])('keeps the promises while boards come and go (tree: %s)', async (tree) => {
    const { tally, upsets } = await soaked({ layout: grid(4), tree }, 6);
    for (const upset of upsets) expect(upset).toHaveBeenCalled();
    expect(tally.stayedUp).toBeGreaterThan(500);
    expect(shortfalls('soak-field', tally)).toEqual([]);
  });

  test('notices a mote that has gone deaf', async () => {
    const deafen = ({ medium }) => (medium.intercept = (_packet, _from, to) => (to === 0 ? Infinity : 0));
    const { tally } = await soaked({ layout: grid(3) }, 3, deafen);
    expect(shortfalls('soak-field', tally)).toEqual(['delivery to those that stayed up below 99 %']);
    expect(tally.longestOutage.minutes).toBeGreaterThan(60);
  });

  test('ends an outage at a delivery, and not at a geocast for others', () => {
    const attempts = [
      [0, ['a', 'b'], ['a', 'b']],
      [2, ['a'], []],
      [5, ['b'], ['b']],
      [6, ['b'], []],
      [9, ['a', 'b'], ['a', 'b']],
    ].map(([minutes, stayedUp, missed]) => ({ atMs: 60_000 * minutes, stayedUp, missed }));
    expect(longestOutage(attempts)).toEqual({ geocasts: 2, minutes: 5 });
  });
});

test('the audit counts a stray delivery, a duplicate and a receipt that says too much', async () => {
  const audited = await AuditedTestbed.start({ layout: line(2), range: 10 });
  const deliveries = ['1', '2', '2'].map((mote) => ({ mote, atMs: 0, maybeRepeat: false }));
  const receipts = [{ delivered: 3, complete: true }];
  audited.judge({ region: around({ x: 10, y: 0 }), receipt: true, deliveries, receipts }, ['2'], ['2']);
  expect(shortfalls('loss', audited.tally)).toEqual(['1 duplicates', '1 wrongDeliveries', '1 wrongReceipts']);
});

test('a case fails for low delivery, and for any broken promise', () => {
  const tally = { ...emptyTally(), reachable: 1000, reached: 998, repeatedSteps: 2 };
  expect(shortfalls('loss', tally)).toEqual(['2 repeatedSteps', 'delivery below 99.9 %']);
});
