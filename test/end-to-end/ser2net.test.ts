import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { findEspruino } from '../../host-tools/simulation/espruino/binary';
import { buildImage } from '../../host-tools/image/build';
import { connect } from '../../host-tools/deploy/ports/connect';
import { openPort } from '../../host-tools/deploy/ports/open-port';
import { flashOne } from '../deploy/flash/boards';
import { describeIf } from '../support/conditions';
import { hasProgram, pseudoTerminal, ptyBoard, until } from '../support/pty';
import { scratchFolder } from '../support/scratch';
import { deskIn } from './desk';

const scratch = scratchFolder();

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const describeWithSer2net = describeIf(
  findEspruino() !== undefined && hasProgram('socat') && hasProgram('ser2net'),
  "it needs Espruino's Linux build, socat and ser2net",
);

describeWithSer2net('through ser2net on loopback', () => {
  const names = ['good', 'held', 'wrongRate', 'silentBehindTelnet', 'unplugged'];
  const boards = {};
  const address = {};
  let server;

  beforeAll(async () => {
    await buildImage({ board: 'esp32', radio: 'ble' });
    const ports = await freePorts(names.length);
    let configuration = '';
    for (const [index, name] of names.entries()) {
      boards[name] = await (name === 'silentBehindTelnet'
        ? pseudoTerminal(scratch.path('tty'))
        : ptyBoard(name === 'wrongRate' ? { baud: 9600 } : {}));
      address[name] = `tcp://127.0.0.1:${ports[index]}`;
      configuration +=
        `connection: &${name}\n  accepter: ${name === 'silentBehindTelnet' ? 'telnet,' : ''}tcp,127.0.0.1,${ports[index]}\n` +
        `  connector: serialdev,${boards[name].path},115200n81,local\n`;
    }
    await boards.unplugged.unplug();
    // In the foreground, and with no lock files.
    const args = ['-n', '-u', '-c', scratch.write('ser2net.yaml', configuration), '-P', scratch.path('pid')];
    server = spawn('ser2net', args, { stdio: 'ignore' });
    const isListening = () =>
      openPort(address.unplugged, 9600).then(
        (port) => port.close().then(() => true),
        () => false,
      );
    await until(isListening, 'ser2net');
  });

  afterAll(async () => {
    server?.kill('SIGKILL');
    await Promise.all(Object.values(boards).map((board) => board.close()));
  });

  const flash = (name) => flashOne({ path: address[name] });

  test.concurrent('init, flash, power cycle, status, hil and monitor', async () => {
    const desk = deskIn(scratch);
    await desk.succeeds('init', 'line.csv', '--port', `hill=${address.good}`, '--range', '12');
    expect(await desk.succeeds('flash', 'testbed.json')).toContain('mote hill: flashed');
    await boards.good.powerCycle();
    expect(await desk.status()).toMatchObject([{ id: 'hill', boot: 2, position: { x: 10, y: 0 } }]);
    await desk.expectGeocastAlongTheLine();
    await desk.expectMonitorToRecord(boards.good, 'hill');
    expect(new Set(desk.connections())).toEqual(new Set([address.good]));
  });

  test.concurrent('a port that another client holds is busy', async () => {
    const holder = await connect(address.held, 115200);
    const result = await flash('held');
    await holder.close();
    expect(result).toMatchObject({ code: 1, err: expect.stringContaining('is busy') });
  });

  test.concurrent.each([
    ['wrongRate', /wrong baud rate.*server's configuration/],
    ['silentBehindTelnet', /is silent/],
    ['unplugged', /the server at .* cannot open the board's port/],
  ])('%s is named', async (name, cause) => {
    expect(await flash(name)).toMatchObject({ code: 1, err: expect.stringMatching(cause) });
  });
});
