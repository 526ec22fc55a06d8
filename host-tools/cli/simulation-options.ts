import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { MAX_LIFETIME_FRAMES, MAX_NEIGHBOURS, MIN_LIFETIME_FRAMES, MIN_NEIGHBOURS } from '../../firmware/limits';
import { InputError } from '../errors';
import type { Warn } from '../formats/layout/source';
import type { TestbedOptions } from '../simulation/options';
import { type MediumFlags, mediumOptions, readMedium } from './network-options';
import { integerIn, metresOrZero, numberIn, share } from './values';

/** The options that turn a layout into a simulated network, as commander gives them. */
export interface SimulationFlags extends MediumFlags {
  loss?: number;
  collisions?: boolean;
  shadowing?: number;
  positionError?: number;
  seed?: number;
  maxNeighbours?: number;
  lifetime?: number;
  backbone?: boolean;
  app?: string;
  motes?: 'virtual' | 'espruino' | 'nrf52';
  interpreter?: string;
  board?: string;
  foreignAdverts?: number;
  radio?: 'ble' | 'lora';
  chip?: 'sx127x' | 'sx1262';
  band?: string;
  spreadingFactor?: number;
}

const MAX_SHADOWING_DB = 20;

export function simulationOptions(): Option[] {
  return [
    ...mediumOptions().map((option) => (option.long === '--range' ? option.conflicts('links') : option)),
    new Option('--loss <share>', 'lose this share of frames at each receiver').argParser(share),
    new Option('--collisions', 'frames that overlap destroy each other, and radios are half duplex'),
    new Option('--shadowing <dB>', 'a fixed random fade on each link, with this standard deviation')
      .argParser(numberIn(0, MAX_SHADOWING_DB))
      .conflicts('links'),
    new Option('--position-error <metres>', 'what each mote is wrong by about its position, typically').argParser(
      metresOrZero,
    ),
    new Option('--seed <n>', 'the same seed gives the same run (default: 1)').argParser(integerIn(0, 2 ** 32 - 1)),
    new Option('--max-neighbours <n>', 'the size of the neighbour table (default: 16)').argParser(
      integerIn(MIN_NEIGHBOURS, MAX_NEIGHBOURS),
    ),
    new Option(
      '--lifetime <frames>',
      'of a geocast, in frame times (default: 4000, or more on a large layout)',
    ).argParser(integerIn(MIN_LIFETIME_FRAMES, MAX_LIFETIME_FRAMES)),
    new Option('--backbone', 'walk faces over a connected dominating set'),
    new Option('--app <file>', 'run this TypeScript application on every mote'),
    new Option(
      '--motes <kind>',
      'run the firmware in Node, or its image on Espruino or on an emulated board (default: virtual)',
    ).choices(['virtual', 'espruino', 'nrf52']),
    new Option('--interpreter <file>', "with --motes nrf52: Espruino's .hex or .elf (default: ESPRUINO_NRF52)"),
    new Option('--board <name>', "with --motes nrf52: puckjs or mdbt42q (default: the interpreter's)"),
    new Option('--foreign-adverts <n>', "with --motes nrf52: other makers' adverts a second").argParser(
      numberIn(0, Infinity),
    ),
    new Option('--radio <name>', 'use the real driver on a model of its chip').choices(['ble', 'lora']),
    new Option('--chip <name>', 'with --radio lora (default: sx127x)').choices(['sx127x', 'sx1262']),
    new Option('--band <name>', 'with --radio lora (default: EU868)'),
    new Option('--spreading-factor <n>', 'with --radio lora (default: 7)').argParser(integerIn(7, 12)),
  ];
}

export function addSimulationOptions(command: Command): Command {
  for (const option of simulationOptions()) command.addOption(option);
  return command;
}

async function kindOf(flags: SimulationFlags): Promise<TestbedOptions['kind']> {
  const { motes = 'virtual', app, radio, chip, band, spreadingFactor, interpreter, board, foreignAdverts } = flags;
  if (radio !== 'lora' && (chip ?? band ?? spreadingFactor) !== undefined) {
    throw new InputError('--chip, --band and --spreading-factor go with --radio lora');
  }
  if (motes !== 'nrf52' && (interpreter ?? board ?? foreignAdverts) !== undefined) {
    throw new InputError('--interpreter, --board and --foreign-adverts go with --motes nrf52');
  }
  if (app !== undefined && !statSync(app, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(`--app ${app}: no such file`);
  }
  if (motes === 'nrf52') {
    if (radio === 'lora') throw new InputError('--motes nrf52 has only the BLE radio');
    const { nrf52Motes } = await import('../simulation/nrf52/motes.js');
    return nrf52Motes({ app, interpreter, board, foreignAdvertsPerSecond: foreignAdverts });
  }
  if (radio) {
    const options = { app, chip, band, spreadingFactor };
    return (await import('../simulation/chips/kinds.js')).motesWithRadio(motes, radio, options);
  }
  if (motes === 'espruino') return (await import('../simulation/espruino/espruino-mote.js')).espruinoMotes({ app });
  return (await import('../simulation/virtual-mote.js')).virtualMotes({ app });
}

/** Reads the files, and returns what `Testbed.start` takes. A testbed file gives its layout and its settings. */
export async function readSimulation(path: string, flags: SimulationFlags, warn: Warn): Promise<TestbedOptions> {
  const { protocolOf, readLayoutOrTestbed } = await import('../formats/testbed-file/layout.js');
  const { layout, testbed } = readLayoutOrTestbed(path, warn);
  const protocol = testbed && protocolOf(testbed);
  const { loss, collisions, shadowing, positionError, seed, maxNeighbours, lifetime, backbone } = flags;
  return {
    layout,
    ...(await readMedium({ range: testbed?.range, ...layout }, flags, warn)),
    ...protocol,
    shadowingDb: shadowing,
    positionError,
    faults: { loss, collisions },
    seed,
    backbone: backbone ?? protocol?.backbone,
    settings: {
      ...protocol?.settings,
      ...(maxNeighbours && { maxNeighbours }),
      ...(lifetime && { lifetimeFrames: lifetime }),
    },
    kind: await kindOf(flags),
  };
}
