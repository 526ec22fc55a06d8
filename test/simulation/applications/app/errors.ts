import { type Application, payloadToText, textToPayload } from 'geocast/firmware';
import { fail } from './helper';

const app: Application = (mote) => {
  mote.on('delivery', (delivery) => {
    const payload = delivery.payload;
    print(payloadToText(payload) === '21 °C € 😀', payload === textToPayload('21 °C € 😀'), payloadToText(payload));
    throw Error('in a listener');
  });
  setTimeout(() => fail('in Köln'), 1000);
  setTimeout(() => {
    mote.send({ x: 0, y: 0, radius: 1 }, 'x', { flood: 'deluge' as never });
  }, 2000);
  setTimeout(() => {
    throw 'text';
  }, 3000);
  setTimeout(() => {
    Promise.resolve().then(() => {
      throw TypeError('in a promise');
    });
  }, 4000);
  setWatch(() => {
    throw Error('in a watch');
  }, D2);
  setWatch(() => print('the next watch runs'), D2);
  throw Error('at the start');
};
export default app;
