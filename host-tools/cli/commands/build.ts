import { InvalidArgumentError } from 'commander';
import { BOARD_NAMES, PIN_NAMES, type Pins } from '../../../boards';
import { DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, MAX_QUEUE, MIN_NEIGHBOURS } from '../../../firmware/limits';
import type { Image, ImageOptions } from '../../image/build';
import { estimateVariables, type FitSettings, fitWarnings, type VariableEstimate } from '../../image/fit';
import { type AddCommand, examples } from '../context';
import { integerIn } from '../values';

interface Options extends ImageOptions, FitSettings {
  out: string;
  pin?: Pins;
  json?: boolean;
}

/** Gathers repeats of `--pin NAME=NUMBER`. */
export function pinOption(text: string, earlier: Pins = {}): Pins {
  const [, given, pin] = /^\s*(\w+)\s*=\s*(?:D|GPIO)?(\d+)\s*$/i.exec(text) ?? [];
  const name = PIN_NAMES.find((known) => known.toLowerCase() === given?.toLowerCase());
  if (!name) throw new InvalidArgumentError(`Give NAME=NUMBER, where the name is one of ${PIN_NAMES.join(', ')}.`);
  if (name in earlier) throw new InvalidArgumentError(`The pin ${name} is given twice.`);
  return { ...earlier, [name]: Number(pin) };
}

function describe(image: Image, file: string, { atRest, atWorst }: VariableEstimate): string[] {
  const row = (name: string, bytes: number): string => `  ${name.padEnd(12)}${String(bytes).padStart(7)}`;
  const budget = image.board.imageBudgetBytes;
  const share = Math.round((100 * image.bytes) / budget);
  return [
    `${image.board.title}, radio ${image.radio}, image ${image.version}`,
    ...Object.entries(image.parts).map(([part, bytes]) => row(part, bytes)),
    `${row('total', image.bytes)} bytes as stored, ${share} % of the budget of ${budget}`,
    `  the firmware uses about ${atRest} of ${image.board.variables} variables at rest, and ${atWorst} at worst`,
    `Wrote ${file}`,
  ];
}

export const addBuildCommand: AddCommand = (program, context) => {
  program
    .command('build')
    .description("build a board's firmware image, and print its size by part")
    .requiredOption('--board <name>', BOARD_NAMES.join(', '))
    .option('--radio <name>', "ble or lora (default: the board's own)")
    .option('--gps', 'take the position from a GPS receiver')
    .option('--app <file>', 'your TypeScript application, whose default export is given the mote')
    .option('--key', 'sign frames with the network key, which is stored apart from the image')
    .option('--backbone', 'route over a backbone')
    .option('--polygons', 'for a network whose regions may be polygons')
    .option('--tree', 'for a network that routes over a tree')
    .option(
      '--max-neighbours <n>',
      `check that so many fit (default: ${DEFAULT_NEIGHBOURS})`,
      integerIn(MIN_NEIGHBOURS, MAX_NEIGHBOURS),
    )
    .option('--max-queue <n>', 'check that so many bundles fit', integerIn(1, MAX_QUEUE))
    .option('--pin <name=number>', 'a pin that is wired differently, such as gpsRx=4; may be repeated', pinOption)
    .option('--out <folder>', 'where to write the image', 'build')
    .option('--json', 'print one JSON object')
    .addHelpText(
      'after',
      examples('geocast build --board puckjs --gps', 'geocast build --board t-beam --app examples/flood-alarm.ts'),
    )
    .action(async (options: Options) => {
      const { buildImage } = await import('../../image/build.js');
      const { writeImage } = await import('../../image/write.js');
      const image = await buildImage({ ...options, pins: options.pin });
      const chosen = { ...options, radio: image.radio };
      const warnings = [...image.warnings, ...fitWarnings(image.board, chosen, options)];
      for (const warning of warnings) context.warn(`warning: ${warning}`);
      const variables = estimateVariables(chosen, options);
      const files = writeImage(image, options.out);
      if (!options.json) return describe(image, files.file, variables).forEach((line) => context.print(line));
      const { board, radio, version, bytes, parts } = image;
      const budget = board.imageBudgetBytes;
      context.print(JSON.stringify({ board: board.name, radio, version, bytes, budget, parts, variables, ...files }));
    });
};
