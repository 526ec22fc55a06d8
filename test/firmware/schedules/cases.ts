import { searchSchedules } from './search';

const at = (...pairs) => pairs.map(([x, y]) => ({ x, y }));
const NETWORKS = {
  line: at([0, 0], [10, 0], [20, 0]),
  'long line': at([0, 0], [10, 0], [20, 0], [30, 0]),
  triangle: at([0, 0], [10, 0], [5, 8]),
  square: at([0, 0], [10, 0], [10, 10], [0, 10]),
  star: at([-10, 0], [0, 0], [5, 8], [5, -8]),
  twins: at([0, 0], [0, 0], [10, 0]),
  kite: at([-10, 0], [0, 0], [8, 5], [8, -5]),
};

/** Only the first mote's links touch the line to it, so the others have corners that are not active. */
const BEHIND_THE_SOURCE = { x: -30, y: 0, radius: 1 };

/** The region holds the last `targets` motes. */
export function search(network, algorithm, targets, tries, more) {
  const places = NETWORKS[network];
  const [xs, ys] = ['x', 'y'].map((axis) => places.slice(-targets).map((place) => place[axis]));
  const box = { x1: Math.min(...xs), y1: Math.min(...ys), x2: Math.max(...xs), y2: Math.max(...ys) };
  const region = targets > 0 ? box : BEHIND_THE_SOURCE;
  return searchSchedules({ places, range: 10, region, targets, options: { algorithm }, tries, ...more });
}

const isFull = process.env.GEOCAST_SEARCH === 'full';

/** A case is the arguments of `search`, and the rules that must have come into play. */
export function testEverySchedule(quick, slow) {
  test.each(isFull ? [...quick, ...slow] : quick)(
    '%s, %s, %i in the region, %i tries, %p, using %j',
    (network, algorithm, targets, tries, more, rules) => {
      const { states, violation, reached, rulesUsed } = search(network, algorithm, targets, tries, more);
      if (isFull) process.stderr.write(`${network} ${algorithm} ${tries} tries: ${states} states\n`);
      expect(violation).toBeUndefined();
      expect(reached).toEqual(NETWORKS[network].map((_, index) => index + 1).slice(NETWORKS[network].length - targets));
      expect(rulesUsed).toEqual(expect.arrayContaining(rules));
    },
    3_600_000,
  );
}
