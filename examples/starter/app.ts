// Runs on every mote. One that gets too hot tells the motes round it, which light their LED.
/// <reference types="espruino" />
import { type Application, payloadToText, textToPayload } from 'geocast/firmware';

declare const D2: Pin;
declare const LED1: Pin;

const LIMIT_CELSIUS = 40;
const RADIUS_METRES = 45;
const SAMPLE_MS = 10_000;

/** The sensor's full scale is 100 °C. D2 is an analog pin on nRF52 boards; on an ESP32, use one of D32 to D39. */
const readCelsius = (): number => Math.floor(analogRead(D2) * 100);

let hasWarned = false;

const app: Application = (mote) => {
  setInterval(() => {
    const celsius = readCelsius();
    const here = mote.position();
    if (celsius <= LIMIT_CELSIUS) hasWarned = false;
    else if (here && !hasWarned) {
      // A send may be refused, say just after a boot. Then the next sample tries again.
      hasWarned = mote.send({ x: here.x, y: here.y, radius: RADIUS_METRES }, textToPayload(`${celsius} °C`)).ok;
    }
  }, SAMPLE_MS);

  mote.on('delivery', (delivery) => {
    console.log(`mote ${delivery.source} reads ${payloadToText(delivery.payload)}`);
    digitalWrite(LED1, 1);
  });
};

export default app;
