import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { boardOptions } from '../../../host-tools/deploy/attached/boards';
import { disconnect } from '../../../host-tools/deploy/console/connection';

export const rowsOf = (path) => parse(readFileSync(path), { columns: true });

/** Ten metres apart. */
export const inLine = (names, board = 'puckjs') =>
  names.map((name, index) => ({ id: 11 + index, name, board, x: 10 * index, y: 0 }));

/** Runs code on each board, without the greeting that would end a program that was left there. */
export function askEach(rehearsal, code) {
  return Promise.all(
    rehearsal.file.motes.map(async (mote) => {
      const connection = await boardOptions(mote).connect();
      return connection.console.evaluate(code).finally(() => disconnect(connection));
    }),
  );
}

/** All that an instrument touches, and what a restart would change. */
export const STATE =
  '(g=>[typeof $ga,""+g.driver.requestTurn,global.NRF&&""+NRF.setScan,g.mote.settings.boot,' +
  'g.mote.neighbours().filter(n=>n.linked).map(n=>n.id)])(geocast)';

/** Every packet from now on, as the medium sees it. */
export function recordAir({ medium, clock }) {
  const packets = [];
  const transmit = medium.transmit.bind(medium);
  medium.transmit = (from, packet, airtimeMs) => {
    packets.push({ from, packet, airtimeMs, atMs: clock.now() });
    transmit(from, packet, airtimeMs);
  };
  return packets;
}
