import { search, testEverySchedule } from './cases';

const FOLDS = { folds: true };
const REPLACED = { isReplaced: true };
const SUSPECTS = { suspects: true, canReboot: false };

describe('under every schedule of delivery, loss, duplication and one reboot, no step is taken twice', () => {
  testEverySchedule(
    [
      ['line', 'sf', 3, 2, FOLDS, ['folded', 'keptLink', 'repeats']],
      ['line', 'spg', 1, 2, { isLinkKept: false }, ['refusedChanged']],
      ['line', 'spg', 1, 2, SUSPECTS, ['retries']],
      ['triangle', 'sf', 3, 1, FOLDS, ['folded', 'keptLink', 'refusedChanged']],
      ['triangle', 'sf', 3, 1, REPLACED, ['keptLink', 'refusedChanged']],
      ['triangle', 'sf+spg', 2, 1, {}, ['mated']],
      ['line', 'sf+spg+g', 2, 1, SUSPECTS, ['failedOver']],
      ['star', 'spg', 0, 1, {}, ['bypassed', 'keptLink']],
    ],
    [
      ['star', 'spg', 0, 1, { ...FOLDS, canReboot: false }, ['bypassed', 'folded']],
      ['star', 'spg', 0, 1, SUSPECTS, ['bypassed']],
      ['star', 'sf+spg', 1, 1, {}, ['keptLink']],
      ['long line', 'spg', 0, 1, FOLDS, ['folded']],
      ['triangle', 'spg', 1, 1, FOLDS, ['folded', 'keptLink']],
      ['line', 'sf+spg+g', 2, 1, {}, ['failedOver']],
      ['line', 'sf+spg+g', 1, 1, {}, ['failedOver']],
      ['kite', 'sf', 4, 1, {}, ['mated']],
      ['square', 'sf', 4, 1, {}, ['mated']],
      ['triangle', 'sf', 3, 2, FOLDS, ['folded']],
      ['triangle', 'spg', 1, 2, {}, ['mated']],
      ['triangle', 'sf+spg', 2, 2, {}, ['mated']],
      ['star', 'spg', 1, 2, {}, ['retries']],
      ['kite', 'sf+spg', 2, 1, {}, ['mated']],
      ['square', 'spg', 1, 1, {}, ['mated']],
      ['square', 'sf+spg', 2, 1, {}, ['mated']],
    ],
  );
});

describe('the search finds a step taken twice without', () => {
  test.each([
    ['the window of bundle numbers', 2, {}, ['link/receiver', 'records.windows[slot] & bit', 'false']],
    ['the order of frames', 1, {}, ['link/receiver', 'clock <= records.lastClocks[slot]', 'false']],
    ['parking', 1, {}, ['link/retries', 'bundle.parked.push(message)', '']],
    [
      'the age rule after a restart',
      1,
      {},
      ['routing/router', 'context.now - age - age / CLOCK_TOLERANCE', 'Infinity'],
    ],
    ['the watermark of a fold', 1, FOLDS, ['link/send-queue', 'records.watermarks[slot] < bundle.steppedAt', 'false']],
  ])('%s', (_, tries, more, mutation) => {
    expect(search('triangle', 'sf', 3, tries, { ...more, mutations: [mutation] }).violation).toMatch(/twice/);
  });

  test.each([
    ['an answer', {}, 'records.answeredAt[slot], '],
    ['a fold', FOLDS, 'records.watermarks[slot], '],
  ])('the guard on bypassing a neighbour after %s', (_, more, guard) => {
    const mutations = [['routing/router', guard, '']];
    expect(search('star', 'spg', 0, 1, { ...more, canReboot: false, mutations }).violation).toMatch(/twice/);
  });
});
