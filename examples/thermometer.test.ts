import { payloadToText, Testbed, virtualMotes } from 'geocast';
import thermometer from './thermometer';

test('a thermometer answers a question that has a return address', async () => {
  const sites = [0, 20, 40].map((x, index) => ({ id: `${index + 1}`, x, y: 0 }));
  const testbed = await Testbed.start({ layout: { sites }, range: 25, kind: virtualMotes({ app: thermometer }) });
  await testbed.discover();
  await testbed.geocast('1', { x: 40, y: 0, radius: 5 }, '?', { returnAddress: true });
  await testbed.close();

  expect(testbed.deliveries.map(({ mote, payload }) => [mote, payloadToText(payload)])).toEqual([
    ['3', '?'],
    ['1', '21 °C'],
  ]);
});
