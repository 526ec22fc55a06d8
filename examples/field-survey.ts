// A press of a mote's button asks every mote in a field for its temperature. Each answers the asker alone, in three
// bytes. The network needs the setting `polygons`.
/// <reference types="espruino" />
import { type Application, payloadToText, textToPayload } from 'geocast/firmware';

declare const BTN1: Pin;
declare const D2: Pin;

/** An L round the farmyard, which is its north-east corner. */
const FIELD = {
  corners: [
    { x: 10, y: -10 },
    { x: 50, y: -10 },
    { x: 50, y: 10 },
    { x: 30, y: 10 },
    { x: 30, y: 30 },
    { x: 10, y: 30 },
  ],
};
const QUESTION = 'how many °C?';
const READING = 1;

/** A TMP36 gives 0.5 V at 0 °C and 10 mV a degree. Full scale is 3.3 V. */
const readCelsius = (): number => (analogRead(D2) * 3.3 - 0.5) * 100;

/** A byte for the type, then tenths of a degree as a signed 16-bit number. */
function pack(celsius: number): string {
  const tenths = Math.floor(celsius * 10 + 0.5);
  return String.fromCharCode(READING, (tenths >> 8) & 0xff, tenths & 0xff);
}

function unpack(payload: string): number {
  const word = (payload.charCodeAt(1) << 8) | payload.charCodeAt(2);
  return (word < 0x8000 ? word : word - 0x10000) / 10;
}

const fieldSurvey: Application = (mote) => {
  const ask = (): void => {
    const result = mote.send(FIELD, textToPayload(QUESTION), { returnAddress: true });
    if (!result.ok) console.log('not sent: ' + result.reason);
  };
  setWatch(ask, BTN1, { repeat: true, edge: 'rising', debounce: 25 });

  mote.on('delivery', (delivery) => {
    if (delivery.payload.charCodeAt(0) === READING) {
      console.log(`mote ${delivery.source}: ${unpack(delivery.payload)} °C`);
    } else if (delivery.returnAddress && payloadToText(delivery.payload) === QUESTION) {
      mote.reply(delivery, pack(readCelsius()));
    }
  });
};

export default fieldSurvey;
