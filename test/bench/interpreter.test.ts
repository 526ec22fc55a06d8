import { spawnSync } from 'node:child_process';
import { fuzz, soak } from '../../bench/interpreter/endurance';
import { floodingCosts, middleMote } from '../../bench/interpreter/instructions';
import { moteBlocks } from '../../bench/interpreter/mote-blocks';
import { play } from '../../bench/interpreter/play';
import { runScript } from '../../bench/interpreter/run-script';
import { countVariables } from '../../bench/interpreter/variables';
import { findEspruino } from '../../host-tools/simulation/espruino/binary';
import { buildImage } from '../../host-tools/image/build';
import { describeIf, describeOnEspruino } from '../support/conditions';

describeOnEspruino('the image on the interpreter', () => {
  const playTo = async (recording) => {
    const { code } = await buildImage({ board: 'puckjs', radio: 'none', key: true });
    return play(recording, { files: { image: code }, load: 'eval(require("fs").readFileSync("image"));', ideal: true });
  };

  test.each([1, 2, 3])('sends byte for byte what its source sends in Node, in field %i', async (seed) => {
    const { recording } = middleMote(seed);
    expect(recording.effects.filter((effect) => effect.stepped).length).toBeGreaterThan(5);
    expect(await playTo(recording)).toEqual([]);
  });

  test('is caught if it sends anything else', async () => {
    const { recording } = middleMote(1);
    recording.settings.position.x += 1;
    await expect(playTo(recording)).rejects.toThrow(/on Espruino, but/);
  });

  test('takes at most 1,200 variables on a Puck.js, with 16 neighbours and 8 geocasts queued', async () => {
    const count = await countVariables();
    expect(count).toMatchObject({ linkedNeighbours: 16, queuedGeocasts: 8 });
    expect(count.onMote).toBeGreaterThan(count.onLinux);
    expect(count.onMote).toBeLessThanOrEqual(1200);
  });

  test("a Puck.js's smaller blocks are allowed for", async () => {
    const blocksOf = async (value) =>
      moteBlocks(await runScript(`var a = ${value}; E.dumpVariables(); trace(a); // ${' '.repeat(60 - value.length)}`));
    const empty = await blocksOf('{}');
    // By Espruino's jsutils.h: a name holds 4 bytes, a string 8 and each further block 9; integers fit up to 2047.
    expect((await blocksOf('{ abcd: 2047 }')) - empty).toBe(1);
    expect((await blocksOf('{ abcde: 2048 }')) - empty).toBe(3);
    expect((await blocksOf('{ a: "123456789012345678" }')) - empty).toBe(4);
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

const hasCallgrind = findEspruino() !== undefined && spawnSync('valgrind', ['--version']).status === 0;

describeIf(hasCallgrind, "it needs valgrind and Espruino's Linux build")('the instruction benchmark', () => {
  test('counts each input apart', async () => {
    const { forward, discard } = await floodingCosts();
    expect(discard).toBeGreaterThan(0);
    expect(forward).toBeGreaterThan(discard);
  });
});
