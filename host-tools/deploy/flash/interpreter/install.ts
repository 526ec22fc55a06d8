import type { Board } from '../../../../boards';
import { InputError } from '../../../errors';
import { isRemote } from '../../../formats/testbed-file/port-address';
import { copyToDrive } from './drive';
import { partsOf, runEsptool } from './esptool';

const DEFAULT_BAUD_RATE = 460_800;

export interface InstallOptions {
  image: string;
  port?: string;
  baud?: number;
  esptool?: string;
  drive?: string;
}

export function installSteps(board: Board): string[] {
  const where = board.install.method === 'esptool' ? '--image FOLDER --port PORT' : '--image FILE';
  const command = `geocast install --board ${board.name} ${where}`;
  return [
    `To put Espruino on the ${board.title}:`,
    ...board.install.steps.map((step, index) => `  ${index + 1}. ${step}`),
    ...(board.install.method === 'dfu' ? [] : [`This does the last step: ${command}`]),
  ];
}

/** Puts the user's Espruino image on a board, and says what it did. */
export async function installInterpreter(
  board: Board,
  options: InstallOptions,
  onLine: (line: string) => void,
): Promise<string> {
  const { install } = board;
  const { image, port } = options;
  if (install.method === 'dfu')
    throw new Error(['this board cannot be written over USB.', ...installSteps(board)].join('\n'));
  if (install.method !== 'esptool') {
    if (port)
      throw new InputError(`${board.name} is written through its ${install.drives[0]} drive, so leave --port out`);
    return `Copied ${image} to ${await copyToDrive(image, install, options.drive)}.`;
  }
  if (options.drive) throw new InputError(`${board.name} is written with esptool, so leave --drive out`);
  // Left to itself, esptool writes to the first ESP32 that it finds.
  if (!port) throw new InputError('give the port with --port: "geocast ports" lists them');
  if (isRemote(port)) {
    throw new InputError('tcp:// cannot reset a chip into its bootloader: run this on the host that has the board');
  }
  const parts = partsOf(image, install);
  await runEsptool(
    { ...install, parts, port, baudRate: options.baud ?? DEFAULT_BAUD_RATE, esptool: options.esptool },
    onLine,
  );
  return `Wrote Espruino to the ${install.chip} on ${port}.`;
}
