import { readFileSync } from 'node:fs';
import { buildImage } from '../../host-tools/image/build';
import { flashOne, runningId, testWithBoard } from '../deploy/flash/boards';
import { describeOnPtyBoards, ptyBoard } from '../support/pty';
import { scratchFolder } from '../support/scratch';
import { deskIn } from './desk';

const scratch = scratchFolder();

describeOnPtyBoards("on Espruino's Linux build behind pseudo-terminals", () => {
  // A build blocks this process, which also carries the bytes to every board.
  beforeAll(() => buildImage({ board: 'puckjs', radio: 'ble' }));

  test.concurrent('init, flash, power cycle, status, hil and monitor', async () => {
    const boards = await Promise.all([ptyBoard({ noise: true }), ptyBoard()]);
    const paths = boards.map(({ path }) => path);
    const desk = deskIn(scratch);
    try {
      await desk.succeeds(
        'init',
        'line.csv',
        '--port',
        paths[0],
        '--port',
        `ford=${paths[1]}`,
        '--key',
        '--range',
        '12',
      );
      expect(await desk.succeeds('flash', 'testbed.json')).toContain(
        '2 of 2 ready. 2 more in the file without a port.',
      );

      await Promise.all(boards.map((board) => board.powerCycle()));
      const { ports } = JSON.parse(await desk.succeeds('ports', ...paths, '--json'));
      const image = await boards[0].evaluate('geocast.version');
      expect(ports).toMatchObject([1, 3].map((mote) => ({ board: 'LINUX', builtFor: 'esp32', mote, image })));
      expect(await desk.status()).toMatchObject([
        { id: 'gate', boot: 2, position: { x: 0, y: 0 }, queue: [] },
        { id: 'ford', boot: 2, position: { x: 20, y: 0 }, queue: [] },
      ]);

      await desk.expectGeocastAlongTheLine();
      // Only a start on the board's own radio finds that the Linux build has none.
      for (const board of boards) expect(await board.evaluate('geocast.faults.radio')).toMatch(/no Bluetooth/);
      await desk.expectMonitorToRecord(boards[1], 'ford');

      expect(desk.connections()).toEqual([]);
      expect(desk.processes().filter((command) => command.endsWith('uploader.js'))).toHaveLength(2);
      const files = ['testbed.json', 'hil.xml', 'trace.jsonl'].map((name) => readFileSync(scratch.path(name), 'utf8'));
      const everything = [
        desk.transcript,
        ...desk.processes(),
        ...files,
        ...boards.map(({ printed }) => printed),
      ].join();
      const key = Buffer.from(readFileSync(scratch.path('testbed.key'), 'utf8').trim(), 'hex');
      for (const encoding of ['hex', 'base64', 'latin1'])
        expect(everything).not.toContain(key.toString(encoding).slice(0, 16));
    } finally {
      await Promise.all(boards.map((board) => board.close()));
    }
  });

  testWithBoard(
    'a Puck.js is flashed over a noisy line at 9600 baud',
    async (board) => {
      expect(await flashOne(board, '--board', 'puckjs')).toMatchObject({ code: 0 });
      expect(await runningId(board)).toBe(7);
    },
    { baud: 9600, noise: true },
  );
});
