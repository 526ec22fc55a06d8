import { join } from 'node:path';
import { BLE_FRAME_MS } from '../../../firmware/radios/ble';
import { NrfModel } from '../../../host-tools/simulation/chips/nrf';
import { chipStubs, wireNrf } from '../../../host-tools/simulation/chips/wiring';
import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { describeOnEspruino } from '../../support/conditions';
import { cut, gga } from './support';

const UART_STUB = 'global.Serial=function(){return{setup(){},on(event,listener){host.on("uart",listener)}}};';
/** In a row across the date line, 96 m apart. The last is at the example's harbour. */
const PLACES = [179.9991, 180, -179.9991].map((lon) => ({ lat: -16.7795, lon }));

describeOnEspruino("Puck.js's image with GPS", () => {
  test('finds its place from NMEA, and runs the example that names a region in latitude and longitude', async () => {
    const receivers = [];
    const hardware = {
      image: { board: 'puckjs', radio: 'ble', gps: true },
      settings: { position: undefined, origin: { lat: -16.78, lon: 180 } },
      stubs: UART_STUB + (await chipStubs()),
      attach(context, mote) {
        const nrf = new NrfModel(context, 'nrf52');
        receivers[context.settings.id - 1] = (text) => cut(text, () => 9).forEach((chunk) => mote.tell('uart', chunk));
        return { handlers: wireNrf(nrf, mote), close: () => nrf.powerOff() };
      },
    };
    const app = join(PACKAGE_ROOT, 'examples', 'harbour-warning.ts');
    const printed = [];
    const testbed = await Testbed.start({
      layout: { sites: PLACES.map((_, index) => ({ id: `${index + 1}`, x: 96 * (index - 1), y: 55 })) },
      range: 100,
      settings: { centre: { x: 0, y: 0 }, unitMetres: 0.1 },
      kind: espruinoMotes({ app, frameMs: BLE_FRAME_MS, hardware }),
      onTrace: (event) => event.type === 'print' && printed.push([event.mote, event.text]),
    });
    try {
      receivers.forEach((receive, index) => receive(gga(PLACES[index], 0) + gga({ lat: 0, lon: 0 })));
      await testbed.advance(10_000);
      expect([(await testbed.status('1')).position, testbed.traffic.beacons.frames]).toEqual([undefined, 0]);

      receivers.forEach((receive, index) => receive(gga(PLACES[index])));
      await testbed.advance(11 * 60_000);
      expect((await testbed.status('1')).position).toEqual({ x: expect.closeTo(-96, 0), y: expect.closeTo(55, 0) });
      expect(printed).toEqual([['3', 'high tide']]);
    } finally {
      await testbed.close();
    }
  });
});
