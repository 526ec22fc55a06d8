import { runScript } from '../../../bench/interpreter/run-script';
import { loaderFor } from '../../../host-tools/deploy/flash/storage';
import { buildImage } from '../../../host-tools/image/build';
import { describeOnEspruino } from '../../support/conditions';

const BOOTS = 14;
const SETTINGS = JSON.stringify({ version: 1, id: 7, position: { x: 3, y: 0 } });

/** Runs the image from Storage, as a board does. After each start, `then` runs and the mote says how it is. */
async function boots(spareBytes, oldImageBytes, then = '') {
  const { code } = await buildImage({ board: 'esp32' });
  const report = `if (global.geocast) { clearInterval(); ${then}
    var mote = geocast.mote, works = mote && mote.position().x === 3;
    print("boot " + (works ? mote.settings.boot : geocast.faults.start));
    if (works && mote.settings.boot < ${BOOTS}) load(); else clearInterval(); }`;
  const files = { image: code, loader: loaderFor(code), watcher: `setInterval(${JSON.stringify(report)}, 1)` };
  // What is erased lies before the image, so compacting moves the image.
  const script = `var storage = require("Storage"), read = require("fs").readFileSync;
    storage.write("old", "x", 0, ${oldImageBytes}); storage.write("geocast.boot0", "0"); storage.write("geocast.boot1", "0");
    storage.write("geocast.img", read("image")); storage.write("geocast.json", '${SETTINGS}');
    storage.write(".boot0", read("watcher")); storage.write(".bootcde", read("loader"));
    storage.write("log.csv", "x", 0, storage.getFree() - 32 - ${spareBytes}); storage.erase("old");
    setTimeout(load, 0); setInterval("", 1000);`;
  const lines = await runScript(script, { files, timeoutMs: 100_000 });
  return lines.join('\n').match(/boot .*|Uncaught.*/g);
}

describeOnEspruino('counting boots never moves the running image', () => {
  const everyBoot = Array.from({ length: BOOTS }, (_, index) => `boot ${index + 1}`);

  test('with Storage nearly full', async () => expect(await boots(400, 8)).toEqual(everyBoot));

  test('when the room is taken by the image before', async () => expect(await boots(400, 15_000)).toEqual(everyBoot));

  test('when restarts, in which no boot code runs, use up the room', async () => {
    expect(await boots(200, 8, `for (var i = 1; i < ${BOOTS}; i++) geocast.restart();`)).toEqual([`boot ${BOOTS}`]);
  });
});
