import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { FIXES_TO_MOVE, followGps } from '../../../firmware/position/gps';
import { nmeaReader } from '../../../firmware/position/nmea';
import { circleAt, latLonOf } from '../../../firmware/position/regions';
import { startMote } from '../../../firmware/mote';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { Medium } from '../../../host-tools/simulation/medium';
import { mockRadio } from '../../../host-tools/simulation/mock-radio';
import { nodePlatform } from '../../../host-tools/simulation/node-platform';
import { gaussian, seededRandom } from '../../../host-tools/simulation/random';
import { unitDisk } from '../../../host-tools/simulation/topology';
import { dataFile, describeWithData } from '../../support/conditions';
import { gga, readInNode } from './support';

/** On the date line, in the south. */
const ORIGIN = { lat: -16.8, lon: 180 };
/** The lengths of a degree there. */
const METRES_PER_DEGREE = { north: 110_667, east: 106_598 };

function place(x, y) {
  const east = x / METRES_PER_DEGREE.east;
  return { lat: ORIGIN.lat + y / METRES_PER_DEGREE.north, lon: east + (east > 0 ? -180 : 180) };
}

/** Motes at these true positions, with a range of 110 m, that know only what their receivers say. */
function gpsMotes(points, origin = ORIGIN) {
  const clock = new VirtualClock();
  const medium = new Medium(unitDisk(points, 110), clock, seededRandom(1));
  const nodes = points.map((_, index) => {
    const random = seededRandom(2, index);
    const platform = nodePlatform(clock, random);
    const radio = mockRadio({ clock, random, antenna: medium.antenna(index), frameMs: 10 });
    const mote = startMote({ id: index + 1, boot: 1, origin }, { platform, radio });
    const node = { mote, hasFix: undefined, payloads: [] };
    mote.on('delivery', ({ payload }) => node.payloads.push(payload));
    const follow = followGps(mote);
    const feed = nmeaReader(platform, (fix) => {
      node.hasFix = !!fix;
      if (fix) follow(fix);
    });
    return Object.assign(node, { feed });
  });
  return { clock, nodes };
}

const near = (x, y) => ({ x: expect.closeTo(x, 0), y: expect.closeTo(y, 0) });

test('a mote without a fix has no position, sends nothing and is no neighbour, until it gets one', () => {
  const { clock, nodes } = gpsMotes([50, -50].map((x) => ({ x, y: 0 })));
  const [blind, sighted] = nodes;
  blind.feed(gga(place(50, 0), 0));
  sighted.feed(gga(place(-50, 0)));
  clock.run(20_000);
  expect([blind.hasFix, blind.mote.position(), blind.mote.counters.beacons]).toEqual([false, undefined, undefined]);
  expect(blind.mote.send({ x: 0, y: 0, radius: 100 }, 'hi')).toEqual({ ok: false, reason: 'no-position' });
  expect(sighted.mote.neighbours()).toEqual([]);
  blind.feed(gga(place(50, 0)));
  clock.run(20_000);
  expect(sighted.mote.neighbours()).toEqual([{ id: 1, linked: true, planar: true, ...near(50, 0) }]);
});

test('a lost fix keeps the last good position', () => {
  const [node] = gpsMotes([{ x: 0, y: 0 }]).nodes;
  node.feed(gga(place(-30, 40)));
  node.feed(gga(place(900, 900), 0).repeat(100));
  expect([node.hasFix, node.mote.position()]).toEqual([false, near(-30, 40)]);
});

test('a fix outside the coordinate range is passed over', () => {
  const [node] = gpsMotes([{ x: 0, y: 0 }]).nodes;
  const far = gga(place(5000, 0)) + gga({ lat: 0, lon: 0 }) + gga({ lat: 16.8, lon: 0 });
  node.feed(far);
  expect(node.mote.position()).toBeUndefined();
  node.feed(gga(place(10, 10)) + far.repeat(50));
  expect(node.mote.position()).toEqual(near(10, 10));
});

test('short excursions do not move the mote, and a real move does', () => {
  const [node] = gpsMotes([{ x: 0, y: 0 }]).nodes;
  const [home, away] = [gga(place(1, 1)), gga(place(30, -20))];
  node.feed((home + away.repeat(FIXES_TO_MOVE - 1)).repeat(5));
  expect(node.mote.position()).toEqual(near(1, 1));
  node.feed(away);
  expect(node.mote.position()).toEqual(near(30, -20));
});

test('an hour of jitter changes no ring on a grid across the date line, and every geocast arrives', () => {
  const points = [-150, -50, 50, 150].flatMap((x) => [0, 100, 200].map((y) => ({ x, y })));
  const { clock, nodes } = gpsMotes(points);
  const random = seededRandom(3);
  const second = () => {
    nodes.forEach((node, i) =>
      node.feed(gga(place(points[i].x + 4 * gaussian(random), points[i].y + 4 * gaussian(random)))),
    );
    clock.run(1000);
  };
  const views = () => nodes.map(({ mote }) => [mote.position(), mote.neighbours()]);
  for (let i = 0; i < 60; i++) second();
  const settled = views();
  for (let minute = 0; minute < 60; minute++) {
    expect(nodes[0].mote.send(circleAt(nodes[0].mote, place(150, 200), 40), `${minute}`).ok).toBe(true);
    for (let i = 0; i < 60; i++) second();
    expect(views()).toEqual(settled);
  }
  expect(nodes.map(({ payloads }) => payloads.length)).toEqual([...Array(11).fill(0), 60]);
});

describeWithData("gpsd's logs", () => {
  const logs = existsSync(dataFile('nmea'))
    ? readdirSync(dataFile('nmea')).filter((name) => name.endsWith('.log'))
    : [];

  test('each receiver places its mote once, and a poor first fix is mended while it stands still', () => {
    expect(logs.length).toBeGreaterThan(0);
    for (const log of logs) {
      const text = readFileSync(dataFile(`nmea/${log}`), 'latin1');
      const last = readInNode([text]).findLast(Boolean);
      const [node] = gpsMotes([{ x: 0, y: 0 }], last).nodes;
      const moveTo = jest.spyOn(node.mote, 'moveTo');
      node.feed(text);
      expect(moveTo).toHaveBeenCalledTimes(1);
      node.feed(gga(last).repeat(FIXES_TO_MOVE));
      const { x, y } = node.mote.position();
      expect(Math.hypot(x, y)).toBeLessThan(25);
      expect(latLonOf(node.mote).lat).toBeCloseTo(last.lat, 3);
    }
  });
});
