import { layoutOf } from '../../formats/testbed-file/layout';
import type { Algorithm, Region } from '../../../firmware/api';
import { DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, maxPayloadBytes } from '../../../firmware/limits';
import type { Layout, Site } from '../../formats/layout/types';
import { isAttached, type TestbedFile } from '../../formats/testbed-file/types';
import type { Scenario, SendStep } from '../../formats/scenario/types';

const PITCH = 10;
const ALGORITHMS: Algorithm[] = ['sf', 'spg', 'sf+spg', 'sf+spg+g'];
/** Would do harm if any layer took it for code, or for a control character. */
const AWKWARD_TEXT = '");reset();//\'`\\\r\n\x00\x03\x04\x10\x1b[2H\x11\x13é水';

function everywhereIn({ sites }: Layout): Region {
  const [xs, ys] = [sites.map(({ x }) => x), sites.map(({ y }) => y)];
  return { x1: Math.min(...xs) - 1, y1: Math.min(...ys) - 1, x2: Math.max(...xs) + 1, y2: Math.max(...ys) + 1 };
}

/**
 * Two rows of motes round a void, where greedy routing fails at once. It grows with the number of boards.
 *
 *     north0  north1  north2  target-north
 *     source                  target
 *     south0  south1  south2  target-south
 */
function roundAVoid(file: TestbedFile, boardCount: number): Scenario {
  const columns = Math.max(3, Math.ceil(boardCount / 2));
  const at = (id: string, column: number, row: number): Site => ({ id, x: column * PITCH, y: row * PITCH });
  const relays = Array.from({ length: columns }, (_, i) => [at(`north${i}`, i, 1), at(`south${i}`, i, -1)]).flat();
  const targets = [at('target', columns, 0), at('target-north', columns, 1), at('target-south', columns, -1)];
  const layout = { sites: [at('source', 0, 0), targets[0], ...relays.reverse(), ...targets.slice(1)] };
  const boards = layout.sites.slice(0, boardCount).map(({ id }) => id);
  const region = { x: columns * PITCH + 4, y: 0, radius: 1.2 * PITCH };
  const send = (name: string, more: Partial<SendStep> = {}): SendStep => {
    return { type: 'send', name, from: 'source', region, text: 'hello', ...more };
  };
  const longest = maxPayloadBytes(file.settings.maxNeighbours ?? (file.backbone ? MAX_NEIGHBOURS : DEFAULT_NEIGHBOURS));
  const text = AWKWARD_TEXT + 'x'.repeat(Math.max(0, longest - Buffer.byteLength(AWKWARD_TEXT)));
  const everywhere = everywhereIn(layout);
  const throughTheTree = [
    send('tree reaches the region', { algorithm: 'tree' }),
    send('a receipt counts every mote', { region: everywhere, receipt: true, expect: { complete: true } }),
  ];
  // A notch in its east side leaves the middle target out.
  const corners = [
    [-2, -12],
    [5, -12],
    [-1, 0],
    [5, 12],
    [-2, 12],
  ].map(([x, y]) => ({ x: columns * PITCH + x, y }));
  const inAPolygon = send('a concave polygon holds the right motes', {
    region: { corners },
    expect: { delivered: ['target-north', 'target-south'] },
  });
  return {
    name: 'round a void',
    network: { layout, range: 1.2 * PITCH },
    boards,
    steps: [
      ...ALGORITHMS.map((algorithm) => send(`${algorithm} reaches the region`, { algorithm })),
      ...(file.settings.tree ? throughTheTree : []),
      ...(file.settings.polygons ? [inAPolygon] : []),
      send('every board gets the longest payload intact', { from: 'target-north', region: everywhere, text }),
      { type: 'faults', faults: { loss: 0.1, duplicate: 0.1, corrupt: 0.05 } },
      send('lost, repeated and corrupted frames do no harm'),
      { type: 'faults', faults: {} },
      { type: 'reboot', motes: boards },
      { type: 'discover' },
      send('the boards rejoin after a reboot', { region: everywhere }),
    ],
  };
}

/** The file's own layout, with each board where it is deployed. Nothing unless every mote has a position. */
export function builtInSuite(file: TestbedFile): Scenario[] {
  const boards = file.motes.filter(isAttached).map(({ name }) => name);
  const layout = layoutOf(file);
  const suite = [roundAVoid(file, boards.length)];
  if (layout?.range === undefined) return suite;
  const send: SendStep = {
    type: 'send',
    name: `a geocast from ${boards[0]} reaches every mote`,
    from: boards[0],
    region: everywhereIn(layout),
    text: 'hello',
    expect: { delivered: layout.sites.map(({ id }) => id) },
  };
  return [...suite, { name: "the testbed's layout", network: { layout, range: layout.range }, boards, steps: [send] }];
}
