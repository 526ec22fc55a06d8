import { type Application, textToPayload } from 'geocast/firmware';

const app: Application = (mote) => {
  mote.on('delivery', (delivery) => {
    if (delivery.returnAddress) mote.reply(delivery, textToPayload('21 °C'));
  });
};
export default app;
