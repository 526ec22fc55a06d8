import { Board } from '../../../host-tools/deploy/console/board';
import { MoteConsole } from '../../../host-tools/deploy/console/mote-console';
import { boardOptions } from '../../../host-tools/deploy/attached/boards';
import { withDesk } from '../hil/desk';
import { EspruinoProcess } from '../../support/espruino-process';
import { describeOnPtyBoards } from '../../support/pty';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();

describeOnPtyBoards("the host's agent", () => {
  test('gives its memory back, however often it is loaded', () =>
    withDesk(scratch, [{}], async (_, [pty]) => {
      const usage = () => pty.evaluate('process.memory().usage');
      const [whileLoaded, afterwards] = [[], []];
      for (let i = 0; i < 3; i++) {
        const board = new Board(boardOptions({ id: 1, name: '1', board: 'esp32', port: pty.path }));
        await board.attach();
        await board.trace(true);
        whileLoaded.push(await usage());
        expect(await board.close()).toBe(true);
        while (await pty.evaluate('!!global.$gc'));
        afterwards.push(await usage());
      }
      expect(afterwards[2]).toBeLessThanOrEqual(afterwards[0]);
      expect(afterwards[2]).toBeLessThan(whileLoaded[2] - 100);
    }));

  test('is not loaded onto a board without an image', async () => {
    const stream = new EspruinoProcess();
    const connect = async () => ({ stream, console: new MoteConsole(stream, { name: 'mote 1' }) });
    const board = new Board({ name: 'mote 1', connect });
    await expect(board.attach()).rejects.toThrow('mote 1 runs no geocast image');
    await board.close();
  });
});
