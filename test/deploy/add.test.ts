import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { withMote } from '../../host-tools/formats/testbed-file/append';
import { readTestbedFile } from '../../host-tools/formats/testbed-file/read';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
const TYPED = `// The east wing
{
  "motes": [
    {"y": 0, "x": 0, "id": 4}, /* by the door */
    { "id": 2, "name": "gate", "x": 10, "y": 0 } // loose antenna, mind it
    // { "id": 3, "x": 20, "y": 0 },
  ],
  "network": { "keyFile": "east.key" },
  "version": 1
}
`;

async function add(text, ...args) {
  const path = scratch.write('testbed.json', text);
  return { ...(await geocast(['add', path, ...args])), path, text: readFileSync(path, 'utf8') };
}

test.each([
  ['as it is', (text) => text],
  ['from Notepad', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
])('a file gains one line and one comma: %s', async (_, saved) => {
  const expected = TYPED.replace('} // loose', '}, // loose').replace(
    '\n  ],',
    '\n    { "id": 5, "name": "weir \\"B\\"", "x": 30, "y": -2.5, "z": 4 }\n  ],',
  );
  expect(await add(saved(TYPED), 'weir "B"', '--at', '30,-2.5,4')).toMatchObject({ code: 0, text: saved(expected) });
});

test('whatever follows the last mote, the text is kept and the mote is added', () => {
  const gap = fc
    .array(fc.constantFrom(' ', '\n', '\t', '// a, ]\n', '/* b, // */', '// /* c\n'))
    .map((parts) => parts.join(''));
  const property = fc.property(gap, gap, fc.constantFrom('', ','), (before, after, comma) => {
    const text = `{"motes":[{"id":1}${before}${comma}${after}],"version":1}`;
    const [result, faults] = [withMote(text, { id: 2 }), []];
    expect(parse(result, faults, { allowTrailingComma: true })).toEqual({ motes: [{ id: 1 }, { id: 2 }], version: 1 });
    expect(faults).toEqual([]);
    for (const remarks of [before, after]) expect(result).toContain(remarks.trim());
  });
  fc.assert(property, { seed: 16, numRuns: 200 });
});

test('in a network with an origin, the place is in degrees', async () => {
  const text = '{"version":1,"network":{"origin":{"lat":52,"lon":0}},"motes":[{"id":1,"lat":52,"lon":0}]}';
  const { path } = await add(text, '--at', '52.001,0');
  expect(readTestbedFile(path).motes[1].position.y).toBeCloseTo(111.3, 0);
});

test('the id of a board that was taken out of the file is not given again', async () => {
  const path = scratch.write('field.json', TYPED);
  scratch.write('field.boards.json', '{"version":1,"boards":[{"id":9,"chip":"a"}]}');
  expect((await geocast(['add', path, '--at', '1,1'])).out).toContain('with id 10');
});

test('it says so when the root of the tree moves', async () => {
  const text = '{"version":1,"network":{"tree":true},"motes":[{"id":1,"x":0,"y":0},{"id":2,"x":10,"y":0}]}';
  expect((await add(text, '--at', '20,0')).err).toMatch(/root moves.*"tree": 1/);
});

test.each([
  [['gate', '--at', '1,1'], /two motes have the name gate/],
  [['--id', '4', '--at', '1,1'], /two motes have the id 4/],
  [['weir'], /give --at/],
  [['--at', '1'], /2 numbers/],
  [['--at', '9000,0'], /past the limit/],
  [['--gps'], /needs the network's "origin"/],
  [['--at', '1,1', '--board', 'microbit2'], /no SHA-256/],
])('nothing changes for %j', async (args, cause) => {
  expect(await add(TYPED, ...args)).toMatchObject({ code: 2, err: expect.stringMatching(cause), text: TYPED });
});
