import { geocast } from '../../support/cli';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const SEND = ['--range', '12', '--from', 'gate', '--circle', '10,0,1', '--text', '21 °C'];
const APP = `import { payloadToText } from 'geocast/firmware';
export default (mote) => mote.on('delivery', (delivery) => {
  console.log('got ' + payloadToText(delivery.payload));
  if (delivery.returnAddress) setTimeout(() => {
    throw new Error('no sensor');
  }, 5);
});`;

test('send --app shows what is printed, and fails on an error in a timer with its mote and line', async () => {
  const layout = scratch.write('motes.csv', 'id,x,y\ngate,0,0\npond,10,0\n');
  const send = (...more) => geocast(['send', layout, ...SEND, '--app', scratch.write('app.ts', APP), ...more]);
  expect(await send()).toMatchObject({ code: 0, out: expect.stringMatching(/mote pond printed .*: got 21 °C/) });

  const { code, out } = await send('--return-address', '--json');
  expect(code).toBe(1);
  expect(JSON.parse(out)).toMatchObject({
    delivered: ['pond'],
    errors: [{ mote: 'pond', file: scratch.path('app.ts'), line: 5, message: 'Error: no sensor' }],
  });
});

test('send warns of floors, unless it uses the tree', async () => {
  const layout = scratch.write('house.csv', 'id,x,y,z\ngate,0,0,0\nhall,10,0,0\nloft,10,0,4\n');
  expect((await geocast(['send', layout, ...SEND])).err).toMatch(/has floors.*tree algorithm/);
  expect(await geocast(['send', layout, ...SEND, '--algorithm', 'tree'])).toMatchObject({ code: 0, err: '' });
});
