import { InvalidArgumentError, Option } from 'commander';
import { MAX_ID, MAX_NEIGHBOURS, maxPayloadBytes } from '../../../firmware/limits';
import { CONTENDERS } from '../../experiments/compare/contenders';
import { type BatchFlags, batchOptions } from '../batch-options';
import { type MediumFlags, mediumOptions } from '../network-options';
import { type SimulationFlags, simulationOptions } from '../simulation-options';
import { distance, integerIn, numberIn } from '../values';

export interface CompareFlags extends BatchFlags, MediumFlags, Pick<SimulationFlags, 'loss' | 'collisions'> {
  contenders?: string[];
  region?: number;
  geocasts: number;
  payload: number;
  out?: string;
  json?: boolean;
  simulate?: boolean;
  field?: number;
  density?: number;
  networks?: number;
  resume?: boolean;
  wait?: number;
}

export const DEFAULT_BOARD_FOLDER = 'results';
export const DEFAULT_WAIT_SECONDS = 60;
const MAX_WAIT_SECONDS = 86_400;
const MAX_DENSITY = 100;
const MAX_REPEATS = 1000;

function contenderKeys(text: string, earlier: string[] = []): string[] {
  const known = CONTENDERS.map(({ key }) => key);
  const keys = text
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (keys.length === 0 || keys.some((key) => !known.includes(key))) {
    throw new InvalidArgumentError(`Choose from ${known.join(', ')}, with commas between them.`);
  }
  return [...earlier, ...keys];
}

const among =
  (...names: string[]) =>
  ({ long = '' }: Option): boolean =>
    names.includes(long);

/** Each call makes new options, since commander changes those that it is given. */
export function compareOptions(): Record<'shared' | 'simulated' | 'onBoards', Option[]> {
  const borrowed = [...mediumOptions(), ...batchOptions()];
  const isSimulated = among('--range', '--cores');
  return {
    shared: [
      new Option('--contenders <names>', 'only these, beside classic flooding; such as tree,sf+spg+g').argParser(
        contenderKeys,
      ),
      new Option('--geocasts <n>', 'for each contender, on each network')
        .argParser(integerIn(1, MAX_REPEATS))
        .default(20),
      new Option(
        '--region <side>',
        'in metres (default: 30 % of the layout); on a field, in ranges (default: 3)',
      ).argParser(distance),
      new Option('--payload <bytes>', 'of each geocast')
        .argParser(integerIn(0, maxPayloadBytes(MAX_NEIGHBOURS)))
        .default(16),
      new Option('--json', 'print one JSON array'),
      new Option('--out <folder>', `where to write CSV and plots (default on boards: ${DEFAULT_BOARD_FOLDER})`),
      ...borrowed.filter((option) => !isSimulated(option)),
    ],
    simulated: [
      new Option('--simulate', 'use a testbed file as a layout, and leave its boards alone'),
      ...borrowed.filter(isSimulated),
      ...simulationOptions().filter(among('--loss', '--collisions')),
      new Option('--field <side>', 'random fields with this side, in ranges').argParser(numberIn(1, MAX_ID)),
      new Option('--density <n>', 'random fields with this many motes within one range').argParser(
        numberIn(0, MAX_DENSITY),
      ),
      new Option('--networks <n>', 'fields, or fresh starts of the layout (default: 4 to 20, by size)').argParser(
        integerIn(1, MAX_REPEATS),
      ),
    ],
    onBoards: [
      new Option('--resume', 'go on with the batch in the folder').conflicts('force'),
      new Option('--wait <seconds>', `for a board that goes away (default: ${DEFAULT_WAIT_SECONDS})`).argParser(
        numberIn(0, MAX_WAIT_SECONDS),
      ),
    ],
  };
}
