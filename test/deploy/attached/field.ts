import { once } from 'node:events';
import { createServer } from 'node:net';
import { BLE_FRAME_MS } from '../../../firmware/radios/ble';
import { NrfModel } from '../../../host-tools/simulation/chips/nrf';
import { chipStubs, wireNrf } from '../../../host-tools/simulation/chips/wiring';
import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { Testbed } from '../../../host-tools/simulation/testbed';

/** Slow enough that an agent's lease outlasts the host's polls. */
const STEP = { realMs: 50, moteMs: 250 };

/**
 * A deployment: Puck.js images whose BLE driver runs on a model of the chip, each with a console on a loopback port.
 * Discovery is done at full speed, and time then runs at five times the host's.
 */
export async function deployedField(sites, range, app = undefined) {
  const consoles = new Map();
  for (const { id } of sites) {
    const end = { server: createServer(), socket: undefined, run: undefined, mangle: (line) => line };
    end.server.on('connection', (socket) => {
      let partial = '';
      end.socket = socket.on('error', () => {});
      socket.on('data', (bytes) => {
        const lines = (partial + bytes.toString('latin1')).split('\n');
        partial = lines.pop();
        for (const line of lines) end.run(line.slice(line.indexOf('\x10') + 1));
      });
    });
    await once(end.server.listen(0, '127.0.0.1'), 'listening');
    consoles.set(id, end);
  }

  const kind = espruinoMotes({
    app,
    frameMs: BLE_FRAME_MS,
    hardware: {
      image: { board: 'puckjs', radio: 'ble' },
      stubs: `${await chipStubs()};host.on("console",line=>{eval(line)})`,
      attach(context, mote) {
        const end = consoles.get(context.name);
        const nrf = new NrfModel(context, 'nrf52');
        end.run = (line) => mote.tell('console', line);
        context.onPrint = (line) => end.socket?.write(`${end.mangle(line)}\r\n`);
        return { handlers: wireNrf(nrf, mote), close: () => nrf.powerOff() };
      },
    },
  });
  const settings = { unitMetres: 0.1, centre: { x: 0, y: 0 } };
  const testbed = await Testbed.start({ layout: { sites }, range, kind, settings });
  await testbed.discover();
  const ticker = setInterval(() => testbed.clock.run(STEP.moteMs), STEP.realMs);

  return {
    testbed,
    consoles,
    portOf: (id) => `tcp://127.0.0.1:${consoles.get(id).server.address().port}`,
    async close() {
      clearInterval(ticker);
      await testbed.close();
      for (const { server, socket } of consoles.values()) {
        socket?.destroy();
        server.close();
      }
    },
  };
}
