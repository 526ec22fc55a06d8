import { searchSchedules } from './search';

const at = (...pairs) => pairs.map(([x, y]) => ({ x, y }));
const NETWORKS = {
  line: at([0, 0], [10, 0], [20, 0]),
  'long line': at([0, 0], [10, 0], [20, 0], [30, 0]),
  triangle: at([0, 0], [10, 0], [5, 8]),
  square: at([0, 0], [10, 0], [10, 10], [0, 10]),
  star: at([-10, 0], [0, 0], [5, 8], [5, -8]),
  kite: at([-10, 0], [0, 0], [8, 5], [8, -5]),
};

/** Only the first mote's links touch the line to it, so the others have corners that are not active. */
const BEHIND_THE_SOURCE = { x: -30, y: 0, radius: 1 };

/** The region holds the last `targets` motes. */
function search(network, algorithm, targets, tries, more) {
  const places = NETWORKS[network];
  const [xs, ys] = ['x', 'y'].map((axis) => places.slice(-targets).map((place) => place[axis]));
  const box = { x1: Math.min(...xs), y1: Math.min(...ys), x2: Math.max(...xs), y2: Math.max(...ys) };
  const region = targets > 0 ? box : BEHIND_THE_SOURCE;
  return searchSchedules({ places, range: 10, region, options: { algorithm }, tries, ...more });
}

const FOLDS = { folds: true };
const REPLACED = { isReplaced: true };
const QUICK = [
  ['line', 'sf', 3, 2, FOLDS],
  ['line', 'spg', 1, 2, REPLACED],
  ['triangle', 'sf', 3, 1, FOLDS],
  ['triangle', 'sf', 3, 1, REPLACED],
  ['triangle', 'spg', 1, 1, FOLDS],
  ['triangle', 'sf+spg', 2, 1, {}],
  ['line', 'sf+spg+g', 2, 1, {}],
  ['star', 'sf+spg', 1, 1, {}],
];
const SLOW = [
  ['long line', 'spg', 0, 1, FOLDS],
  ['kite', 'sf', 4, 1, {}],
  ['square', 'sf', 4, 1, {}],
  ['line', 'sf+spg+g', 1, 1, {}],
  ['triangle', 'sf', 3, 2, FOLDS],
  ['triangle', 'spg', 1, 2, {}],
  ['triangle', 'sf+spg', 2, 2, {}],
  ['star', 'spg', 1, 2, {}],
  ['kite', 'sf+spg', 2, 1, {}],
  ['square', 'spg', 1, 1, {}],
  ['square', 'sf+spg', 2, 1, {}],
];
const isFull = process.env.GEOCAST_SEARCH === 'full';

describe('under every schedule of delivery, loss, duplication and one reboot', () => {
  test.each(isFull ? [...QUICK, ...SLOW] : QUICK)(
    'no step is taken twice: %s, %s, %i in the region, %i tries, %j',
    (network, algorithm, targets, tries, more) => {
      const { states, violation, reached } = search(network, algorithm, targets, tries, more);
      if (isFull) process.stderr.write(`${network} ${algorithm} ${tries} tries: ${states} states\n`);
      expect(violation).toBeUndefined();
      expect(reached).toEqual(NETWORKS[network].map((_, index) => index + 1).slice(NETWORKS[network].length - targets));
    },
    3_600_000,
  );
});

describe('the search finds a step taken twice without', () => {
  test.each([
    ['rule 3, the window of bundle numbers', 2, ['link/receiver', 'records.windows[slot] & bit', 'false']],
    ['rule 3, the order of frames', 1, ['link/receiver', 'clock <= records.lastClocks[slot]', 'false']],
    ['rule 4, parking', 1, ['link/retries', 'bundle.parked.push(message)', '']],
    ['rule 5, the age rule', 1, ['routing/router', 'context.now - age - age / CLOCK_TOLERANCE', 'Infinity']],
    ['the watermark of a fold', 1, ['link/send-queue', 'records.watermarks[slot] < bundle.steppedAt', 'false']],
  ])('%s', (_, tries, mutation) => {
    expect(search('triangle', 'sf', 3, tries, { ...FOLDS, mutations: [mutation] }).violation).toMatch(/twice/);
  });

  test('the guard on walking round a silent neighbour', () => {
    const mutation = ['routing/router', 'records.answeredAt[slot], ', ''];
    expect(search('kite', 'spg', 0, 1, { mutations: [mutation] }).violation).toMatch(/twice/);
  });
});
