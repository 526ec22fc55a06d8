import { InvalidArgumentError } from 'commander';
import { MAX_ID } from '../../../firmware/limits';
import type { NewMote } from '../../deploy/add';
import { printable } from '../../formats/printable';
import { isAttached } from '../../formats/testbed-file/types';
import { splitList } from '../../formats/typed-values';
import { type AddCommand, examples } from '../context';
import { baudRate } from '../network-options';
import { integerIn, numberList } from '../values';

function place(text: string): number[] {
  const { length } = splitList(text);
  if (length === 2 || length === 3) return numberList(length)(text);
  throw new InvalidArgumentError('It must be 2 numbers with a comma between them, or 3 with the height.');
}

export const addAddCommand: AddCommand = (program, context) => {
  program
    .command('add')
    .description("Add a mote to a testbed file, and keep the file's comments and order.")
    .argument('<testbed>', 'the testbed file')
    .argument('[name]', 'what commands will call the mote (default: its id)')
    .option('--at <x,y[,z]>', 'its position in metres; LAT,LON if the network has an origin', place)
    .option('--gps', 'take the position from a GPS receiver')
    .option('--id <n>', 'its id on the air (default: the next)', integerIn(1, MAX_ID))
    .option('--board <name>', 'for a board that is not attached, or does not say what it is')
    .option('--port <port>', 'its port (default: that of the one attached board that the file lacks)')
    .option('--no-port', 'look for no board')
    .option('--baud <rate>', "the console's rate, if not the board's usual one", baudRate)
    .addHelpText(
      'after',
      examples('geocast add testbed.json weir --at 40,0', 'geocast add testbed.json --gps --board t-beam --no-port'),
    )
    .action(async (path: string, name: string | undefined, options: NewMote) => {
      const { findBoard } = await import('../../../boards/index.js');
      const { addMote } = await import('../../deploy/add.js');
      const { attachmentText } = await import('../../deploy/init.js');
      const board = options.board === undefined ? undefined : findBoard(options.board).name;
      const mote = await addMote(path, { ...options, name: name?.trim().normalize(), board }, context.warn);
      const where = isAttached(mote) ? attachmentText(mote) : 'no board attached';
      context.print(printable(`Added mote ${mote.name} to ${path}, with id ${mote.id}: ${where}.`));
      const only = /^[\w.-]+$/.test(mote.name) ? mote.name : mote.id;
      context.print(`Next: geocast flash ${path}${isAttached(mote) ? '' : ` --one-by-one --only ${only}`}`);
    });
};
