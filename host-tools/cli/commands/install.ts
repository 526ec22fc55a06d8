import { InputError } from '../../errors';
import type { InstallOptions } from '../../deploy/flash/interpreter/install';
import { type AddCommand, examples } from '../context';
import { baudRate } from '../network-options';

export const addInstallCommand: AddCommand = (program, context) => {
  program
    .command('install')
    .description("Put the Espruino interpreter on a board, from an image that you supply, or print the board's steps.")
    .requiredOption('--board <name>', 'such as esp32, xiao-ble or microbit2')
    .option('--image <path>', "Espruino's unpacked ESP32 folder or a merged .bin; or a .uf2 or .hex file")
    .option('--port <port>', 'for the ESP32 family: the serial device')
    .option('--baud <rate>', "esptool's rate (default 460800)", baudRate)
    .option('--esptool <program>', 'default: esptool or esptool.py on PATH')
    .option('--drive <folder>', "for UF2 and hex: the board's drive, if it is not found")
    .addHelpText(
      'after',
      examples(
        'geocast install --board puckjs',
        'geocast install --board esp32 --image espruino_2v29_esp32 --port /dev/ttyUSB0',
        'geocast install --board microbit2 --image espruino_2v29_microbit2.hex',
      ),
    )
    .action(async ({ board: name, image, ...options }: Partial<InstallOptions> & { board: string }) => {
      const { findBoard } = await import('../../../boards/index.js');
      const { installInterpreter, installSteps } = await import('../../deploy/flash/interpreter/install.js');
      const board = findBoard(name);
      if (image === undefined) {
        context.print(installSteps(board).join('\n'));
        // A port or a drive says that the user meant to write something.
        if (options.port ?? options.drive) throw new InputError('nothing was written: give the image with --image');
        return;
      }
      context.print(await installInterpreter(board, { ...options, image }, context.warn));
      context.print('Once the board has restarted, "geocast ports" shows its version.');
    });
};
