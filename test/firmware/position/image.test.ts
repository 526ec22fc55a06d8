import { join } from 'node:path';
import { findBoard } from '../../../boards';
import { BLE_FRAME_MS } from '../../../firmware/radios/ble';
import { attachChips } from '../../../host-tools/simulation/chips/attach';
import { chipStubs } from '../../../host-tools/simulation/chips/wiring';
import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { describeOnEspruino } from '../../support/conditions';
import { gga } from './support';

/** On either side of the date line, 192 m apart. The second is at the example's harbour. */
const PLACES = [179.9991, -179.9991].map((lon) => ({ lat: -16.7795, lon }));

describeOnEspruino("Puck.js's image with GPS", () => {
  test('finds its place from NMEA, and runs the example that names a region in latitude and longitude', async () => {
    const receivers = [];
    const hardware = {
      image: { board: 'puckjs', radio: 'ble', gps: true },
      settings: { position: undefined, origin: { lat: -16.78, lon: 180 } },
      stubs: await chipStubs(),
      attach(context, mote) {
        const chips = attachChips(findBoard('puckjs'), 'ble', context, mote);
        receivers[context.settings.id - 1] = chips.feedGps;
        return chips;
      },
    };
    const app = join(PACKAGE_ROOT, 'examples', 'harbour-warning.ts');
    const printed = [];
    const testbed = await Testbed.start({
      layout: { sites: PLACES.map((_, index) => ({ id: `${index + 1}`, x: index ? 96 : -96, y: 55 })) },
      range: 200,
      settings: { centre: { x: 0, y: 0 }, unitMetres: 0.1 },
      kind: espruinoMotes({ app, frameMs: BLE_FRAME_MS, hardware }),
      onTrace: (event) => event.type === 'print' && printed.push([event.mote, event.text]),
    });
    const play = async (seconds, textOf) => {
      for (let second = 0; second < seconds; second++, await testbed.advance(1000)) {
        receivers.forEach((receive, index) => receive(textOf(PLACES[index])));
      }
    };
    try {
      await play(10, (place) => gga(place, 0) + gga({ lat: 0, lon: 0 }));
      expect([(await testbed.status('1')).position, testbed.traffic.beacons.frames]).toEqual([undefined, 0]);

      await play(15, gga);
      await testbed.advance(10 * 60_000);
      expect((await testbed.status('1')).position).toEqual({ x: expect.closeTo(-96, 0), y: expect.closeTo(55, 0) });
      expect(printed).toEqual([['2', 'high tide']]);
    } finally {
      await testbed.close();
    }
  });
});
