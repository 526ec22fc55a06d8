import { readTestbedFile } from '../../host-tools/formats/testbed-file/read';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';

const scratch = scratchFolder();
// No command may try its port.
const motes = ['gate', 'pump', 'mill'].map((name, at) => {
  return { id: 7 + at, name, x: 20 * at, y: 0, board: 'esp32', port: scratch.path(`absent-${at}`) };
});
const path = scratch.write('testbed.json', `// Ours\n${JSON.stringify({ version: 1, range: 25, motes })}`);

test.each([
  [['check'], /^3 motes and 2 links at a range of 25 m/],
  [['check', '--range', '45'], /^3 motes and 3 links/],
  [['send', '--range', '25', '--from', 'gate', '--circle', '40,0,1', '--text', 'hi'], /delivered to mill/],
  [['compare', '--simulate', '--loss', '0', '--networks', '1', '--geocasts', '2', '--contenders', 'sf'], /100 %/],
])('%j takes a testbed file as its layout', async (args, out) => {
  expect(await geocast([...args, path])).toMatchObject({ code: 0, out: expect.stringMatching(out) });
});

test('with maxRange, links that the motes ignore are left out', async () => {
  const desk = scratch.write('desk.json', JSON.stringify({ version: 1, network: { maxRange: 25 }, motes }));
  const rows = motes.flatMap((a) => motes.flatMap((b) => (a === b ? [] : `${a.name},${b.name},1`)));
  const links = scratch.write('desk.csv', ['from,to,pdr', ...rows].join('\n'));
  expect((await geocast(['check', desk, '--links', links])).out).toMatch(/^3 motes and 2 links/);
  expect((await geocast(['check', desk, '--range', '99'])).out).toMatch(/^3 motes and 2 links/);
});

test('init takes one too', async () => {
  const out = scratch.path('new.json');
  expect(await geocast(['init', path, '--out', out, '--port', motes[0].port, '--board', 'esp32'])).toMatchObject({
    code: 0,
  });
  expect(readTestbedFile(out).motes).toMatchObject(motes.map(({ name, x, y }) => ({ name, position: { x, y } })));
});
