import { join } from 'node:path';
import { readLayout, Testbed, virtualMotes } from 'geocast';

let testbed: Testbed;

beforeEach(async () => {
  testbed = await Testbed.start({
    layout: readLayout(join(__dirname, 'layout.csv')),
    range: 25,
    faults: { loss: 0.1 },
    // `espruinoMotes` runs the same tests on the real interpreter.
    kind: virtualMotes({ app: join(__dirname, 'app.ts') }),
    failOnAppError: true,
  });
  await testbed.discover();
});

afterEach(() => testbed.close());

const lit = () => testbed.runningIds().filter((id) => testbed.pins(id).get('LED1') === 1);

test('nothing is sent while it is cool', async () => {
  testbed.pins('1').set('D2', 0.25);
  await testbed.advance(60_000);

  expect(testbed.deliveries).toEqual([]);
});

test('a hot mote warns those within 45 m, once', async () => {
  testbed.pins('1').set('D2', 0.5);
  await testbed.advance(60_000);

  expect(lit()).toEqual(['1', '2', '3', '5']);
  expect(testbed.prints.filter(({ mote }) => mote === '3')).toMatchObject([{ text: 'mote 1 reads 50 °C' }]);
});
