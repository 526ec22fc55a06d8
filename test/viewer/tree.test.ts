import { parseTrace } from '../../host-tools/formats/trace/reader';
import { traceHeader, traceLine } from '../../host-tools/formats/trace/writer';
import { Testbed } from '../../host-tools/simulation/testbed';
import { explain } from '../../host-tools/viewer/replay/explain';
import { endStop, momentOf } from '../../host-tools/viewer/replay/moment';
import { radioSpans } from '../../host-tools/viewer/replay/radio';
import { Recording } from '../../host-tools/viewer/replay/recording';
import { resultOf } from '../../host-tools/viewer/replay/summary';
import { stillSvg } from '../../host-tools/viewer/still';

// west - near - root - east - far, and north above the root: the only tree that these links allow.
const SITES = Object.entries({
  west: [-20, 0],
  near: [-10, 0],
  root: [0, 0],
  east: [10, 0],
  far: [20, 0],
  north: [0, 10],
}).map(([id, [x, y]]) => ({ id, x, y }));
const AT_FAR = { x: 20, y: 0, radius: 2 };

async function record(act, options = {}) {
  const layout = { sites: SITES };
  let text = traceLine(traceHeader(layout));
  const onTrace = (event) => (text += traceLine(event));
  const testbed = await Testbed.start({ layout, range: 12, tree: { root: 'root' }, onTrace, ...options });
  await testbed.discover();
  await act(testbed);
  await testbed.close();
  const trace = parseTrace(text, 'tree');
  const recording = new Recording(trace);
  const run = recording.runs.at(-1);
  const told = (mote) =>
    recording.eventsOfMote
      .get(mote)
      .filter((index) => index >= run.first && ['decision', 'receipt'].includes(recording.events[index].type))
      .map((index) => Object.values(explain(recording, run, index)).join(' '))
      .join('\n');
  return { testbed, trace, recording, told, end: run && momentOf(recording, run, endStop(run)) };
}

test('each step up, down and back is explained, and a receipt is not drawn as a mate', async () => {
  const { told, end } = await record((testbed) => testbed.geocast('west', AT_FAR, 'hi', { receipt: true }));
  expect(told('west')).toMatch(/^Started the geocast, and queued up to near\. It goes up to the parent.*no child\./);
  expect(told('near')).toMatch(/^Got up from west, and queued up to root\..*It has no other child\. It awaits/);
  expect(told('root')).toMatch(
    /^Got up from near, and queued down to east\. This mote is the root.*and not to north\./,
  );
  expect(told('far')).toMatch(/^Got down from east, and queued nothing\..*only goes down.*due at once\./);
  expect(told('root')).toMatch(/^Got the receipt of east\./m);
  expect(told('west')).toMatch(/receipt: 1 mote got it, and every branch answered\.$/m);
  expect(end.network.treeLinks.map(([child, parent]) => `${child.id}>${parent.id}`).sort()).toEqual([
    'east>root',
    'far>east',
    'near>root',
    'north>root',
    'west>near',
  ]);
  expect([end.mates, end.anchors]).toEqual([[], []]);
});

test('a fail-over at a silent link is explained, and so are the steps after it', async () => {
  const { told, end } = await record(async (testbed) => {
    await testbed.kill('east');
    await testbed.geocast('west', AT_FAR, 'hi', { receipt: true });
  });
  expect(told('root')).toMatch(/^Gave up on down to east\.[^]*^Failed over.*link to east stayed silent.*SF\+SPG\+G/m);
  expect(told('near')).toMatch(/^Got L from root; R from root, and queued .* to west.*round its face/m);
  expect(resultOf(end)).toMatch(/^Reached 0 of 1 mote.*Receipt: incomplete/);
  expect(end.anchors.map(({ id }) => id)).toEqual(['root']);
});

test('a fail-over at a hole is explained', async () => {
  const { told, end } = await record(async (testbed) => {
    await testbed.kill('east');
    while (!(await testbed.status('root')).tree.hole) await testbed.advance(5000);
    await testbed.advance(10_000);
    await testbed.geocast('west', AT_FAR, 'hi');
  });
  expect(end.network.tree.get('root').hole).toBeDefined();
  expect(told('root')).toMatch(/^Failed over.*The region meets this mote’s hole/m);
});

test('a source outside the tree says so', async () => {
  const { told } = await record(async (testbed) => {
    await testbed.kill('root');
    while ((await testbed.status('east')).tree.depth !== undefined) await testbed.advance(5000);
    await testbed.geocast('east', AT_FAR, 'hi');
  });
  expect(told('east')).toMatch(/^Started the geocast, and queued greedy to far\. This mote is not in the tree/);
});

test('a still draws the tree, a polygon by its corners, and a mote where it has moved to', async () => {
  const corners = [
    [15, -5],
    [25, -5],
    [25, 15],
    [20, 2],
    [15, 15],
  ].map(([x, y]) => ({ x, y }));
  const { trace } = await record(
    async (testbed) => {
      await testbed.move('north', { x: 10, y: 10 });
      await testbed.discover();
      await testbed.geocast('west', { corners }, 'hi');
    },
    { settings: { polygons: true } },
  );
  const svg = stillSvg(trace);
  const group = (name) => svg.match(new RegExp(`<g class="${name}"[^>]*>(.*?)</g>`))[1];
  const numbers = (name) =>
    group(name)
      .match(/-?[\d.]+/g)
      .map(Number);
  const [westX, westY, , , , , eastX, , , , northX, northY] = numbers('mote').filter((_, at) => at % 3 < 2);
  const scale = (eastX - westX) / 30;
  const inPixels = ({ x, y }) => [westX + (x + 20) * scale, westY - y * scale].map((at) => expect.closeTo(at, 0));
  expect([northX, northY]).toEqual(inPixels({ x: 10, y: 10 }));
  expect(numbers('track')).toEqual(
    [
      { x: 0, y: 10 },
      { x: 10, y: 10 },
    ].flatMap(inPixels),
  );
  expect(numbers('region')).toEqual(corners.flatMap(inPixels));
  expect(['tree-link', 'message-up', 'message-down'].map((name) => group(name).match(/M/g).length)).toEqual([5, 2, 2]);
});

test('the timeline has each mote’s airtime, what it heard, and what two hidden senders destroyed', async () => {
  let period, airtimesMs;
  const { recording } = await record(
    async (testbed) => {
      const meter = () => SITES.map((_, index) => testbed.medium.airtimeMs(index));
      const [fromMs, before] = [testbed.clock.now(), meter()];
      for (const from of ['near', 'east']) await testbed.send(from, { x: 0, y: 10, radius: 2 }, 'hi');
      await testbed.advance(3000);
      await testbed.kill('far');
      await testbed.advance(100);
      period = { fromMs, toMs: testbed.clock.now() };
      airtimesMs = meter().map((ms, index) => ms - before[index]);
    },
    { faults: { collisions: true }, traceAllBeacons: true },
  );
  const spans = radioSpans(
    recording,
    SITES.map(({ id }) => id),
    period,
  );
  const of = (id, ...activities) => spans.get(id).filter(({ activity }) => activities.includes(activity));
  const sentMs = ({ id }) => of(id, 'sends', 'beacon').reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  expect(SITES.map(sentMs)).toEqual(airtimesMs.map((ms) => expect.closeTo(ms, 1)));
  expect(
    of('root', 'collision')
      .slice(0, 2)
      .map(({ sender }) => sender)
      .sort(),
  ).toEqual(['east', 'near']);
  expect(new Set(of('west', 'hears').map(({ sender }) => sender))).toEqual(new Set(['near']));
  expect(of('far', 'off')).toEqual([{ activity: 'off', fromMs: expect.closeTo(period.toMs - 100), toMs: Infinity }]);
});
