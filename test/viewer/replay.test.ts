import { join } from 'node:path';
import { readLayout } from '../../host-tools/formats/layout/read-layout';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { Testbed } from '../../host-tools/simulation/testbed';
import { parseTrace } from '../../host-tools/formats/trace/reader';
import { traceHeader, traceLine } from '../../host-tools/formats/trace/writer';
import { parseRegion, regionText } from '../../host-tools/viewer/replay/coordinates';
import { explain, explainFrame, missReasons } from '../../host-tools/viewer/replay/explain';
import { endStop, momentOf, queueAt, stopOf } from '../../host-tools/viewer/replay/moment';
import { mainRun, Recording } from '../../host-tools/viewer/replay/recording';
import { resultOf } from '../../host-tools/viewer/replay/summary';
import { sampleTrace } from './sample';

const ids = (sites) => sites.map(({ id }) => id).sort();
const endOf = (recording, run = recording.runs.at(-1)) => momentOf(recording, run, endStop(run));

function sampleWith(change) {
  const { header, events } = sampleTrace();
  return new Recording({ header, events: change(events) });
}

describe('the sample trace', () => {
  const recording = new Recording(sampleTrace());
  const [run] = recording.runs;

  test.each([
    [0, { sender: undefined, hops: 0, mates: 0, reached: [], missed: [], pump: [] }],
    [1, { sender: 'gate', hops: 1, mates: 0, reached: [], missed: [], pump: ['weir', 'mühle'] }],
    [2, { sender: 'pump', hops: 3, mates: 0, reached: ['mühle', 'weir'], missed: [], pump: ['weir', 'mühle'] }],
    [3, { sender: 'weir', hops: 4, mates: 1, reached: ['mühle', 'weir'], missed: [], pump: ['mühle'] }],
    [5, { sender: undefined, hops: 4, mates: 1, reached: ['mühle', 'weir'], missed: ['island'], pump: [] }],
  ])('at stop %d', (stop, expected) => {
    const { frame, hops, mates, reached, missed, upTo } = momentOf(recording, run, stop);
    const pump = queueAt(recording, 'pump', upTo).map(({ peer }) => peer);
    const seen = { hops: hops.length, mates: mates.length, reached: ids(reached), missed: ids(missed) };
    expect({ sender: frame?.mote, pump, ...seen }).toEqual(expected);
  });

  test('each event is first shown at its stop', () => {
    for (let index = run.first; index <= run.last; index++) {
      const stop = stopOf(run, index);
      expect(momentOf(recording, run, stop).upTo).toBeGreaterThanOrEqual(index);
      if (stop > 0) expect(momentOf(recording, run, stop - 1).upTo).toBeLessThan(index);
    }
  });

  test('a frame is told with what came of it', () => {
    expect(explainFrame(recording, run, run.frames[2])).toEqual({
      what: 'Mote weir sent 47 bytes: flood to mühle; ack to pump.',
      why: 'On arrival: mates cancel at mühle; the ack is taken at pump.',
    });
  });

  test('a name that is sent again is a new geocast', () => {
    const twice = sampleWith((events) => [...events, ...events.slice(6)]);
    expect(twice.runs.map(({ frames }) => frames.length)).toEqual([4, 4]);
  });

  test('a report opens with the host’s geocast, and not with an application’s answer to it', () => {
    const answered = sampleWith((events) => [...events, { ...events[6], geocast: 'weir#1', byApplication: true }]);
    expect([answered.runs.length, mainRun(answered).name]).toEqual([2, 'gate#7']);
  });

  test('a board whose console is silent is not called missed, and one with a fault is missed for that', () => {
    const withFaults = (more) =>
      sampleWith((events) => [{ atMs: 0, mote: 'island', type: 'faults', faults: ['no radio'], ...more }, ...events]);
    expect(ids(endOf(withFaults({ offline: true })).silent)).toEqual(['island']);
    const faulty = withFaults({});
    expect(missReasons(faulty, faulty.runs[0])('island')).toBe('Its board has a fault: no radio.');
  });

  test('a recording that began after the send, or has no decisions, claims no more than it knows', () => {
    const late = sampleWith((events) => events.slice(9));
    expect(resultOf(endOf(late))).toBe('Reached 2 motes with 3 frames; the trace lacks its region.');
    const brief = sampleWith((events) => events.filter(({ type }) => type !== 'decision'));
    expect(queueAt(brief, 'pump', Infinity)).toBeUndefined();
  });

  test('a mote that reports nothing is not called missed', () => {
    const end = endOf(sampleWith((events) => events.filter(({ mote }) => mote !== 'island')));
    expect([ids(end.missed), ids(end.silent)]).toEqual([[], ['island']]);
  });

  test.each([
    [{ type: 'print', text: '' }, /none arriving/],
    [{ type: 'power', on: false }, /no power/],
    [{ type: 'power', on: true }, /restarted/],
    [{ type: 'decision', geocast: 'gate#7', outcome: 'refusedFull', messages: [] }, /refused.*not fit/],
  ])('a miss is explained by what happened in place of the step: %j', (body, reason) => {
    const isStep = ({ mote, type }) => mote === 'mühle' && (type === 'decision' || type === 'delivery');
    const changed = sampleWith((events) => events.map((e) => (isStep(e) ? { atMs: 0, mote: e.mote, ...body } : e)));
    expect(missReasons(changed, changed.runs[0])('mühle')).toMatch(reason);
  });
});

describe('traces of the firmware on the lake', () => {
  const layout = readLayout(join(PACKAGE_ROOT, 'examples', 'lake.csv'));
  const region = { x: 250, y: 100, radius: 45 };
  const fromCentre = (id) => {
    const { x, y } = layout.sites.find((site) => site.id === id);
    return Math.hypot(x - region.x, y - region.y);
  };
  const reports = [];
  let recording;

  beforeAll(async () => {
    let text = traceLine(traceHeader(layout));
    const testbed = await Testbed.start({ layout, range: 30, onTrace: (event) => (text += traceLine(event)) });
    await testbed.discover();
    for (const algorithm of ['sf', 'spg', 'sf+spg', 'sf+spg+g']) {
      reports.push(await testbed.geocast('1', region, 'hi', { algorithm }));
    }
    testbed.medium.faults.loss = 0.2;
    reports.push(await testbed.geocast('1', region, 'hi', { kill: 40, waitForParked: false }));
    await testbed.close();
    recording = new Recording(parseTrace(text, 'lake'));
  });

  const stepsOf = (run) =>
    recording.events.flatMap((event, index) =>
      event.geocast === run.name && event.outcome === 'stepped' ? { ...event, ...explain(recording, run, index) } : [],
    );

  test.each([0, 1, 2, 3, 4])('geocast %d ends as the testbed reports', (number) => {
    const { frames, delivered, inRegion } = reports[number];
    const end = endOf(recording, recording.runs[number]);
    expect([end.run.frames.length, ids(end.reached)]).toEqual([frames, delivered.toSorted()]);
    expect(ids(end.missed)).toEqual(inRegion.filter((id) => !delivered.includes(id)).sort());
  });

  test('a step is said to flood, or to open every face, just where the mote is in the region', () => {
    for (const run of recording.runs.slice(1, 4)) {
      const said = stepsOf(run).filter(({ why }) => why.includes('In the region'));
      expect(said.length).toBeGreaterThan(10);
      expect(said).toEqual(stepsOf(run).filter(({ mote }) => fromCentre(mote) <= region.radius));
    }
  });

  test('greedy steps name the nearest neighbour, and end at the shore, where the anchor is', () => {
    const run = recording.runs[3];
    const { network, anchors } = endOf(recording, run);
    const nearestTo = (id) => network.neighbours.get(id).linked.toSorted((a, b) => fromCentre(a) - fromCentre(b))[0];
    const steps = stepsOf(run).filter(({ messages }) => messages[0].kind === 'greedy');
    const last = steps.pop();
    expect(steps.length).toBeGreaterThan(2);
    for (const { mote, what } of steps) expect(what).toContain(`queued greedy to ${nearestTo(mote)}.`);
    expect(fromCentre(nearestTo(last.mote))).toBeGreaterThan(fromCentre(last.mote));
    expect(last.why).toMatch(/No neighbour is nearer/);
    expect(ids(anchors)).toEqual([last.mote]);
  });
});

describe('a typed region', () => {
  test.each([
    ['circle', '-5, −2.5,3', { x: -5, y: -2.5, radius: 3 }],
    ['rectangle', ' 1 2 3 4 ', { x1: 1, y1: 2, x2: 3, y2: 4 }],
    ['circle', '1,,3', undefined],
    ['circle', '1,2,-3', undefined],
    ['circle', '1,5 2,5 3', undefined],
    ['rectangle', '1,2,3,x', undefined],
    [
      'polygon',
      '0, 0; 4,0;0 3',
      {
        corners: [
          { x: 0, y: 0 },
          { x: 4, y: 0 },
          { x: 0, y: 3 },
        ],
      },
    ],
    ['polygon', '0,0; 4,0', undefined],
    ['polygon', '0,0; 4,0; 0,3; 1', undefined],
    ['polygon', '1,2;'.repeat(12) + '3,4', undefined],
  ])('%s %j', (shape, text, region) => expect(parseRegion(shape, text)).toEqual(region));

  test('is in degrees if the layout is', () => {
    const origin = { lat: 0, lon: 179.9995 };
    // At the equator, a thousandth of a degree is 111.3 m to the east and 110.6 m to the north.
    const region = parseRegion('circle', '-0.001, -179.9995, 20', origin);
    expect(region).toEqual({ x: expect.closeTo(111.3, 1), y: expect.closeTo(-110.6, 1), radius: 20 });
    expect(regionText(region, origin)).toBe('-0.001, -179.9995, 20');
    expect(parseRegion('circle', '250, 100, 45', origin)).toBeUndefined();
  });
});
