import { FRAME_VERSION } from '../../../firmware/link/frame';
import type { BoardOptions } from '../console/board';
import { MoteConsole } from '../console/mote-console';
import type { BoardStatus } from '../../formats/console/status';
import { InputError, messageOf } from '../../errors';
import { connect, USUAL_BAUD_RATES } from '../ports/connect';
import { openPort } from '../ports/open-port';
import { addressOf, baudRateOf } from '../ports/locate';
import { isAttached, type TestbedFile, type TestbedMote } from '../../formats/testbed-file/types';

export function attachedMotes(file: TestbedFile): TestbedMote[] {
  const motes = file.motes.filter(isAttached);
  if (motes.length === 0) throw new InputError(`${file.path}: no mote has a "port" or a "usbSerial"`);
  return motes;
}

/** The file as if its only attached mote were the one that answers on this port. */
export async function onOneCable(file: TestbedFile, port: string): Promise<TestbedFile> {
  const connection = await connect(port, USUAL_BAUD_RATES[0]);
  await connection.close();
  const id = connection.identity.image?.id;
  if (!file.motes.some((mote) => mote.id === id)) {
    throw new Error(`the board on ${port} ${id ? `has id ${id}, which ${file.path} lacks` : 'is not flashed'}`);
  }
  const motes = file.motes.map((mote) => ({
    ...mote,
    usbSerial: undefined,
    port: undefined,
    ...(mote.id === id && { port, baud: connection.port.baudRate }),
  }));
  return { ...file, motes };
}

/** Port names change, so the board that answers may be another one. */
export function wrongBoard(mote: TestbedMote, { settings }: BoardStatus): string | undefined {
  if (!settings || settings.id === mote.id) return undefined;
  return `the board on its port has id ${settings.id}, not ${mote.id}: see "geocast ports"`;
}

export function wrongFrameVersion({ frameVersion = FRAME_VERSION }: BoardStatus): string | undefined {
  if (frameVersion === FRAME_VERSION) return undefined;
  return `it is on frame version ${frameVersion}, so motes on version ${FRAME_VERSION} ignore it: it needs flashing`;
}

/** `problemOf` may give one more reason to refuse the board. */
export function boardOptions(mote: TestbedMote, problemOf?: (status: BoardStatus) => string | undefined): BoardOptions {
  const name = `mote ${mote.name}`;
  let baudRate: number | undefined;
  return {
    name,
    async connect() {
      const address = await addressOf(mote);
      let stream;
      if (baudRate === undefined) {
        // The first time, this finds the rate, or names what is wrong with the port.
        const probe = await connect(address, baudRateOf(mote));
        await probe.console.detach();
        ({ baudRate } = stream = probe.port);
      } else {
        stream = await openPort(address, baudRate);
      }
      return { stream, console: new MoteConsole(stream, { name, baudRate }) };
    },
    check(status) {
      const problem = wrongBoard(mote, status) ?? problemOf?.(status);
      if (problem) throw new Error(problem);
    },
  };
}

/** A message about a mote, which names it once. */
export function about(mote: TestbedMote, problem: unknown): string {
  const message = messageOf(problem);
  return message.startsWith(`mote ${mote.name} `) ? message : `mote ${mote.name}: ${message}`;
}

/** The file's name for an id on the air. A mote that the file lacks goes by its number. */
export function namesOf(file: TestbedFile): (id: number) => string {
  const names = new Map(file.motes.map(({ id, name }) => [id, name]));
  return (id) => names.get(id) ?? String(id);
}
