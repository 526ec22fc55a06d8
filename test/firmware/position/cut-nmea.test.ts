import { readFileSync } from 'node:fs';
import { cutNmeaReader } from '../../../firmware/position/cut-nmea';
import { nmeaReader } from '../../../firmware/position/nmea';
import { UartModel } from '../../../host-tools/simulation/chips/uart';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { dataFile, describeWithData } from '../../support/conditions';
import { platform, readInNode, sentence } from './support';

const PHASES_MS = Array.from({ length: 25 }, (_, index) => 4 * index);
const gga = (minutes, quality = 1) =>
  sentence(`GNGGA,120000.00,48${minutes}.00000,N,00715.00000,E,${quality},12,0.91,1112.6,M,-21.3,M,,`);

/** The fixes that `reader` finds in each of these seconds of a receiver's output. */
function fixesBySecond(reader, seconds, phaseMs, kind = 'esp32-2v29') {
  const clock = new VirtualClock();
  let fixes;
  const feed = reader(platform, (fix) => fix && fixes.push(fix));
  const uart = new UartModel(clock, kind, feed, phaseMs);
  return seconds.map((text) => {
    fixes = [];
    uart.send(text);
    clock.run(1000);
    return fixes;
  });
}

test('wherever the reads fall in a sentence, the third second gives a fix', () => {
  expect(fixesBySecond(nmeaReader, Array(3).fill(gga(30)), 0).flat()).toEqual([]);
  for (const phaseMs of PHASES_MS) {
    expect(fixesBySecond(cutNmeaReader, Array(3).fill(gga(30)), phaseMs)[2]).toEqual([{ lat: 48.5, lon: 7.25 }]);
  }
});

test('a cut sentence has no checksum, so its place counts only if the one before agrees', () => {
  const fixes = fixesBySecond(
    cutNmeaReader,
    [30, 30, 30, 39, 30, 30].map((minutes) => gga(minutes)),
    0,
  );
  expect(fixes.map(({ length }) => length)).toEqual([0, 0, 1, 0, 0, 1]);
});

test.each([
  ['quality 6', gga(30, 6)],
  ['mode E, just before the cut', sentence('GPRMC,120000.00,A,4830.0000,N,00715.0000,E,0.0,,010125,,,E')],
])('%s is no fix in a cut sentence either', (_, text) => {
  for (const phaseMs of PHASES_MS)
    expect(fixesBySecond(cutNmeaReader, Array(5).fill(text), phaseMs).flat()).toEqual([]);
});

test('while whole sentences come, a damaged one is never taken', () => {
  const feed = jest.fn();
  const read = cutNmeaReader(platform, feed);
  for (let second = 0; second < 5; second++) [gga(39).slice(0, 64), gga(30)].forEach(read);
  expect(feed.mock.calls).toEqual(Array(5).fill([{ lat: 48.5, lon: 7.25 }]));
});

describeWithData("a u-blox receiver's log on an ESP32's UART", () => {
  const secondsOf = (log) =>
    readFileSync(dataFile(`nmea/${log}`), 'latin1')
      .split(/(?=\$G.RMC)/)
      .slice(1, -1);

  test.each(['neo-m8n.log', 'gr601-w.log'])(
    '%s gives a true fix within five seconds and in most seconds, at any phase',
    (log) => {
      const seconds = secondsOf(log);
      const truth = readInNode(seconds).filter(Boolean);
      for (const phaseMs of PHASES_MS) {
        const fixes = fixesBySecond(cutNmeaReader, seconds, phaseMs);
        expect(fixes.filter(({ length }) => length > 0).length).toBeGreaterThan(seconds.length / 2);
        expect(fixes.slice(0, 5).flat()).not.toEqual([]);
        expect(fixes.flat().filter((fix) => !truth.some(({ lat, lon }) => lat === fix.lat && lon === fix.lon))).toEqual(
          [],
        );
      }
      expect(fixesBySecond(cutNmeaReader, seconds, 0, 'whole').flat()).toEqual(truth);
    },
  );
});
