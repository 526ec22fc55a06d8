import { type Board, BOARDS, LINUX_BOARD } from '../../../boards';
import { connect, type Connection } from '../ports/connect';
import { PortError } from '../ports/port-error';
import { FlashError } from './flash-error';

/** The first release that runs the tokens in an image, as 100 × major + minor. */
const OLDEST_ESPRUINO = 226;

/** Connects to a board and checks that it is the one that was named. The Linux build stands in for any. */
export async function openBoard(address: string, board: Board, baudRate: number): Promise<Connection> {
  const connection = await connect(address, baudRate, { mayInterrupt: true });
  try {
    checkBoard(connection, board, baudRate);
    return connection;
  } catch (error) {
    await connection.close();
    throw error;
  }
}

function checkBoard({ identity, port }: Connection, board: Board, baudRate: number): void {
  const { address } = port;
  const { espruinoBoard, espruinoVersion } = identity;
  if (espruinoBoard !== LINUX_BOARD && !board.espruinoBoards.includes(espruinoBoard)) {
    const fitting = BOARDS.filter((other) => other.espruinoBoards.includes(espruinoBoard)).map(({ name }) => name);
    const remedy = fitting.length > 0 ? `name it as ${fitting.join(' or ')}` : 'add a description of it to boards/';
    throw new FlashError(
      'wrong-board',
      `wrong board: ${address} says ${JSON.stringify(espruinoBoard)}, not ${board.name}. Check the port, or ${remedy}`,
    );
  }
  if (port.baudRate !== baudRate) {
    throw new PortError(
      'baud',
      `wrong baud rate: ${address} answers at ${port.baudRate}, not at ${baudRate}. ` +
        `Give --baud ${port.baudRate}, or "baud": ${port.baudRate} in the testbed file`,
    );
  }
  const [, major, minor] = /^(\d+)v(\d+)/.exec(espruinoVersion) ?? [];
  if (Number(major) * 100 + Number(minor) < OLDEST_ESPRUINO) {
    throw new FlashError(
      'old-espruino',
      `Espruino ${espruinoVersion} is too old: 2v26 or later is needed. See "geocast install --board ${board.name}"`,
    );
  }
}
