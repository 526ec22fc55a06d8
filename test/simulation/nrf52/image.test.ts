// What only a real chip's memory, stack and speed can show.
import { readFileSync } from 'node:fs';
import { timeToFix } from '../../../bench/board/fix';
import { runTroubledNetwork } from '../../../bench/board/network';
import { BOARD, FAR_EAST, Scene } from '../../../bench/board/scene';
import { burst, fillQueue, rebootAndMoveNeighbour } from '../../../bench/board/strain';
import { estimateVariables } from '../../../host-tools/image/fit';
import { dataFile, describeWithData } from '../../support/conditions';
import { describeOnBoard, describeOnNrf52 } from './support';

const radio = { copies: 2 };

describeOnBoard('puckjs')('a keyed Puck.js with 16 neighbours', () => {
  describe('without the tree', () => crowdedTests(undefined));
  describe('with the tree', () => crowdedTests({ root: 2 }));
});

function crowdedTests(tree) {
  let scene;
  beforeAll(async () => {
    scene = await Scene.start({ board: 'puckjs', neighbours: 16, radio, settings: { tree } });
    await scene.testbed.discover();
  });
  afterAll(() => scene.testbed.close());

  const estimate = estimateVariables({ radio: 'ble', key: true, tree: !!tree }, {});

  test('reviews its links in jobs so short that no advert is lost', async () => {
    const { neighbours, memory } = await scene.testbed.status(BOARD);
    expect(neighbours.filter(({ linked }) => linked)).toHaveLength(16);
    expect(scene.resources.errorFlags).toEqual([]);
    expect(scene.resources.longestJobMs).toBeLessThan(200);
    expect(memory.usage / estimate.atRest).toBeCloseTo(1, 1);
  });

  test('refuses long payloads, and stays silent to its neighbours, before its memory ends', async () => {
    const taken = await fillQueue(scene);
    expect(taken).toBeGreaterThanOrEqual(2);
    expect(taken).toBeLessThan(21);
    await burst(scene, 15_000);
    expect((await scene.testbed.status(BOARD)).counters.refusedFull).toBeGreaterThan(0);
    const { peakVariables, totalVariables, errorFlags } = scene.resources;
    expect(totalVariables - peakVariables).toBeGreaterThanOrEqual(300);
    // No processor keeps up with 16 senders at once.
    expect(errorFlags.filter((flag) => flag !== 'FIFO_FULL')).toEqual([]);
  });
}

describeOnBoard('mdbt42q')('a keyed MDBT42Q with 8 neighbours', () => {
  test('has the stack to route, and to see a neighbour reboot and move', async () => {
    const scene = await Scene.start({ board: 'mdbt42q', neighbours: 8, radio });
    try {
      await scene.testbed.discover();
      await scene.testbed.send(BOARD, { ...FAR_EAST, radius: 1 }, 'hello');
      await rebootAndMoveNeighbour(scene);
      expect(scene.testbed.deliveries.map(({ mote }) => mote)).toEqual(['10']);
      expect(scene.resources.errorFlags).toEqual([]);
      expect(scene.resources.peakStackBytes).toBeLessThan(6000);
      const causes = scene.jobs.filter(({ counted }) => counted.length > 0).map(({ cause }) => cause);
      expect(new Set(causes)).toEqual(new Set(['timer']));
    } finally {
      await scene.testbed.close();
    }
  });
});

describeOnNrf52('emulated boards', () => {
  describeWithData('with a GPS receiver on software serial', () => {
    test('get their position from it within 3 s', async () => {
      const { fixMs, scene } = await timeToFix(
        { neighbours: 4, radio },
        readFileSync(dataFile('nmea/neo-m8n.log'), 'latin1'),
      );
      const { position } = await scene.testbed.status(BOARD);
      const { errorFlags } = scene.resources;
      await scene.testbed.close();
      expect(fixMs).toBeLessThan(3000);
      // The network's origin is where the log was recorded.
      expect(Math.hypot(position.x, position.y)).toBeLessThan(10);
      expect(errorFlags).toEqual([]);
    });
  });

  test('among virtual motes deliver all that they accept, through a reboot, a full queue and foreign adverts', async () => {
    const result = await runTroubledNetwork({
      plan: ['SvT', 'vrv'],
      foreignAdvertsPerSecond: 30,
      radio,
      settings: { maxQueue: 4 },
    });
    expect(result).toMatchObject({ missed: [], duplicates: 0 });
    expect(result.accepted).toBeGreaterThanOrEqual(2);
    expect(result.resources.map(({ errorFlags }) => errorFlags.filter((flag) => flag !== 'LOW_MEMORY'))).toEqual([
      [],
      [],
    ]);
  });
});
