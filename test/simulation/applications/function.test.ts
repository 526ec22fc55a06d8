import { payloadToText, textToPayload } from '../../../firmware/text';
import { virtualMotes } from '../../../host-tools/simulation/virtual-mote';
import { lineOfMotes, takePrints } from './support';

const start = lineOfMotes();
const nodeGlobals = () => ({ setTimeout, setInterval, clearTimeout, clearInterval, console });

test("an application's timers and pins are its mote's, and a reboot clears them", async () => {
  const app = (mote) => {
    const blink = setInterval(() => {
      print(mote.settings.id, getTime(), LED1.toggle(), analogRead(D2));
      if (getTime() >= 2) clearInterval(blink);
    }, 1000).unref();
  };
  const testbed = await start({ kind: virtualMotes({ app }) }, 2);
  testbed.pins('2').set('D2', 0.5);
  await testbed.advance(1500);
  await testbed.reboot('1');
  await testbed.advance(60_000);
  expect(takePrints(testbed)).toEqual(['1 1 true 0', '2 1 true 0.5', '2 2 false 0.5', '1 1 true 0', '1 2 false 0']);
});

test('a listener has them too, and text is alike at both ends', async () => {
  const app = (mote) =>
    mote.on('delivery', (delivery) => {
      if (payloadToText(delivery.payload) === 'Köln?')
        setTimeout(() => mote.reply(delivery, textToPayload('21 €')), 9e4);
      else console.log('%s!', payloadToText(delivery.payload));
    });
  const log = jest.spyOn(console, 'log').mockImplementation();
  const testbed = await start({ kind: virtualMotes({ app }) }, 3);
  await testbed.discover();
  await testbed.send('1', { x: 20, y: 0, radius: 1 }, 'Köln?', { returnAddress: true });
  await testbed.advance(89_000);
  expect(testbed.prints).toEqual([]);
  await testbed.advance(20_000);
  expect(testbed.prints).toMatchObject([{ mote: '1', text: '21 €!' }]);
  expect(log).toHaveBeenCalledWith('%s!', '21 €');
  log.mockRestore();
});

test("the test and the testbed keep Node's globals, on a real clock too", async () => {
  const before = nodeGlobals();
  const seen = [];
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const app = () => setTimeout(() => finish(print('on time')), 1);
  const onTrace = () => seen.push(nodeGlobals());
  const testbed = await start({ kind: { ...virtualMotes({ app }), realTime: true }, onTrace });
  await finished;
  await testbed.close();
  expect(seen.length).toBeGreaterThan(0);
  for (const globals of [...seen, nodeGlobals()]) expect(globals).toEqual(before);
  expect(['D2', 'getTime'].filter((name) => name in globalThis)).toEqual([]);
});

test("a timer's error is reported with its line, and one at the start fails the start", async () => {
  const lineOf = (error) => Number(/function\.test\.ts:(\d+)/.exec(error.stack)[1]);
  const [here, app] = [new Error(), () => setTimeout(() => NRF.sleep(), 1)];
  const testbed = await start({ kind: virtualMotes({ app }) });
  await testbed.advance(2);
  const message = expect.stringMatching(/NRF is not available .* espruinoMotes/);
  expect(testbed.errors).toMatchObject([{ mote: '1', file: __filename, line: lineOf(here), message }]);
  await expect(start({ kind: virtualMotes({ app: () => JSON.parse('{') }) })).rejects.toThrow(/JSON/);
});
