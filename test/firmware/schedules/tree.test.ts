import { search, testEverySchedule } from './cases';

/** A fail-over is a geocast of its own, such as the other searches follow. Leaving it out keeps the states few. */
const NO_FACE_WALK = ['tree/forwarding', /router\.failOver\(.*\)/, "context.count('failedOver')"];
const ABSENT = 99;

const product = (...lists) => lists.reduce((rows, list) => rows.flatMap((row) => list.map((x) => [...row, x])), [[]]);
/** Every way for the motes to hold one of their `parents` at one of these ranks. */
const viewsOf = (parents, ranks) => product(...parents.map((choices) => product(choices, ranks)));

const rootedAt = (root, more) => ({ root, mutations: [NO_FACE_WALK], ...more });
const withReceipt = (more) => ({ ...more, options: { receipt: true } });
const stale = (views, more) => rootedAt(ABSENT, { views, canReboot: false, ...more });

const LOOPS = stale(viewsOf([[2], [3], [1]], [2, 3]));
const FALLING_LOOP = [2, 3, 1].map((parent, index) => [parent, 5 - index]);
const CHANGING = stale([FALLING_LOOP], { newRanks: [2, 6] });
const ANY_PARENT = [
  [2, 3],
  [1, 3],
  [1, 2],
];

describe('under every schedule, the tree repeats no step and no fail-over, and gives no wrong receipt', () => {
  testEverySchedule(
    [
      ['line', 'tree', 3, 2, rootedAt(2), ['failedOver', 'keptLink', 'refusedChanged']],
      ['star', 'tree', 4, 1, rootedAt(2), ['failedOver']],
      ['line', 'tree', 3, 1, withReceipt(rootedAt(2)), ['completeReceipt', 'expired', 'failedOver']],
      ['triangle', 'tree', 3, 1, LOOPS, ['refusedStray']],
      ['triangle', 'tree', 3, 1, CHANGING, ['refusedChanged']],
      ['line', 'tree', 3, 1, { root: 3, canReboot: false }, ['failedOver', 'stepped']],
    ],
    [
      ['long line', 'tree', 4, 2, rootedAt(3), ['failedOver']],
      ['line', 'tree', 2, 2, withReceipt(rootedAt(2)), ['completeReceipt']],
      ['star', 'tree', 4, 1, withReceipt(rootedAt(2)), ['completeReceipt']],
      ['triangle', 'tree', 3, 1, withReceipt(CHANGING), ['expired']],
      ['triangle', 'tree', 3, 1, stale(viewsOf(ANY_PARENT, [2, 3])), ['refusedStray']],
      ['line', 'tree', 3, 1, { root: 3 }, ['failedOver', 'keptLink']],
      ['twins', 'tree', 3, 1, { root: 2, canReboot: false }, ['failedOver']],
    ],
  );
});

describe('the search finds a fault without', () => {
  test.each([
    ['the rule on depths', 'triangle', LOOPS, ['tree/forwarding', / \|\| rank [<>]= place.rank/g, ''], /twice/],
    ['the age rule for a new parent', 'triangle', CHANGING, ['tree/place', 'place.changedAt = now', 'now'], /twice/],
    [
      'the note that a mote has failed over',
      'triangle',
      rootedAt(1),
      ['tree/forwarding', 'if (bundle.hasFailedOver) return', ''],
      /failed over twice/,
    ],
    [
      'the rule for motes at one position',
      'twins',
      { root: 2, canReboot: false, mutations: [] },
      ['tree/forwarding', '<= twinStepAt', '<= 0'],
      /step twice/,
    ],
    [
      "a branch's doubt in a receipt",
      'line',
      withReceipt(rootedAt(2)),
      ['tree/receipts', 'flags & IS_COMPLETE', 'true'],
      /wrong receipt/,
    ],
  ])('%s', (_, network, more, mutation, fault) => {
    const mutations = [...more.mutations, mutation];
    expect(search(network, 'tree', 3, 1, { ...more, mutations }).violation).toMatch(fault);
  });
});
