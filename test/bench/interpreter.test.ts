import { fuzz, soak } from '../../bench/interpreter/endurance';
import { middleMote } from '../../bench/interpreter/middle-mote';
import { play } from '../../bench/interpreter/play';
import { buildImage } from '../../host-tools/image/build';
import { describeOnEspruino } from '../support/conditions';

describeOnEspruino('the image on the interpreter', () => {
  const playTo = async (recording) => {
    const { code } = await buildImage({ board: 'puckjs', radio: 'none', key: true });
    return play(recording, { files: { image: code }, load: 'eval(require("fs").readFileSync("image"));', ideal: true });
  };

  test.each([1, 2, 3])('sends byte for byte what its source sends in Node, in field %i', async (seed) => {
    const recording = middleMote(seed);
    expect(recording.effects.filter((effect) => effect.stepped).length).toBeGreaterThan(5);
    expect(await playTo(recording)).toEqual([]);
  });

  test('is caught if it sends anything else', async () => {
    const recording = middleMote(1);
    recording.settings.position.x += 1;
    await expect(playTo(recording)).rejects.toThrow(/on Espruino, but/);
  });

  test('is back at its idle memory after a run of geocasts on lossy links', async () => {
    const result = await soak(150);
    expect(result).toMatchObject({ sent: 150, delivered: 150, idleAfter: result.idleBefore });
    expect(result.retries).toBeGreaterThan(0);
  });

  test('mutated frames raise no exception and leave no memory behind', async () => {
    const result = await fuzz(1500, false);
    expect(result).toMatchObject({ fed: 1500, stillRoutes: true, idleAfter: result.idleBefore });
    expect(result.counters.droppedBad).toBeGreaterThan(500);
  });

  test('mutated frames with a valid tag raise none either, and can only fill its fixed tables', async () => {
    const result = await fuzz(800, true);
    expect(result).toMatchObject({ fed: 800, stillRoutes: true });
    expect(result.counters.stepped).toBeGreaterThan(20);
    expect(result.peak - result.idleBefore).toBeLessThan(600);
  });
});
