import { storedSettings } from '../../../host-tools/deploy/flash/job';
import { readTestbedFile } from '../../../host-tools/formats/testbed-file/read';

/** The network is on line 2, and the motes on lines 3 and 4. */
function read(network, first = {}, board = 'puckjs') {
  const motes = [
    { id: 5, name: '6', board, x: 0, y: 0, ...first },
    { id: 6, name: 'pump', board, x: 10, y: 0 },
  ];
  const lines = motes.map((mote) => JSON.stringify(mote)).join(',\n');
  return readTestbedFile('t.json', `{ "version": 1,\n"network": ${JSON.stringify(network)}, "motes": [\n${lines}] }`);
}
const EU = { band: 'EU868' };

test.each([
  ['pump', 6],
  [6, 6],
  ['6', 5],
  [{ root: 'pump' }, 6],
  [false, undefined],
])('"tree": %j has the root %s', (tree, root) => expect(read({ tree }).settings.tree?.root).toBe(root));

test("a mote's own power takes the place of the network's, in the settings that are flashed", () => {
  const file = read({ txPowerDbm: -20 }, { txPowerDbm: 4 });
  expect(file.motes.map((mote) => storedSettings(file, mote).radio.txPowerDbm)).toEqual([4, -20]);
});

test('a pin may be written as its maker or Espruino does', () => {
  const { motes } = read(EU, { pins: { dio0: 'GPIO25', reset: 'D13', cs: '15' } }, 't-beam');
  expect(motes[0].pins).toEqual({ dio0: 25, reset: 13, cs: 15 });
});

test.each([
  [{ tree: 'weir' }, {}, 'puckjs', /line 2: .*"weir", which is no mote/],
  [{ txPowerDbm: 3 }, {}, 'puckjs', /line 2: .*one of -40, /],
  [{}, { txPowerDbm: 0 }, 'esp32', /line 3: .*power/],
  [{ ...EU, txPowerDbm: 17 }, {}, 't-beam', /line 2: .*14/],
  [EU, { pins: { dio9: 4 } }, 't-beam', /line 3: "dio9" is unknown/],
  [EU, { pins: { dio0: 18 } }, 't-beam', /line 3: .*18/],
])('%j with %j on %s is refused, with its line', (network, first, board, cause) => {
  expect(() => read(network, first, board)).toThrow(cause);
});
