import { emptyTally } from '../../bench/campaign/tally';
import { runCampaignJob, shortfalls } from '../../bench/campaign/cases';
import { dataFile, describeWithData } from '../support/conditions';

async function expectToPass(name, seed, runs) {
  const tally = await runCampaignJob({ name, seed, runs, dataFolder: dataFile('') });
  expect(shortfalls(name, tally)).toEqual([]);
  expect(tally.runs).toBe(runs);
  expect(tally.reached).toBeGreaterThan(runs);
}

describe('a slice of the fault campaign', () => {
  test.each([
    ['mixed', 1, 6],
    ['mixed', 2, 6],
    ['mixed', 3, 6],
    ['mixed', 4, 6],
    ['loss', 1, 10],
    ['collisions', 1, 10],
    ['shadowing', 1, 10],
    ['dead', 1, 10],
    ['dying', 1, 5],
    ['rebooting', 1, 5],
    ['twenty', 1, 2],
    ['resend', 1, 3],
    ['held', 1, 1],
  ])('%s, seed %i', expectToPass);
});

describeWithData('the campaign on measured links', () => {
  test.each([
    ['intel', 1, 25],
    ['grenoble', 1, 10],
  ])('%s, seed %i', expectToPass);
});

test('a case fails for low delivery, and for any broken promise', () => {
  const tally = { ...emptyTally(), reachable: 1000, reached: 998, repeatedSteps: 2 };
  expect(shortfalls('loss', tally)).toEqual(['2 repeatedSteps', 'delivery below 99.9 %']);
});
