import { type Command, Option } from 'commander';
import { MAX_LIFETIME_FRAMES, MAX_NEIGHBOURS, MIN_LIFETIME_FRAMES, MIN_NEIGHBOURS } from '../../firmware/limits';
import { InputError } from '../errors';
import type { Warn } from '../formats/layout/source';
import type { TestbedOptions } from '../simulation/options';
import { distance, integerIn, numberIn, share } from './values';

/** The options that turn a layout into a simulated network, as commander gives them. */
export interface SimulationFlags {
  range?: number;
  links?: string;
  minPdr?: number;
  loss?: number;
  collisions?: boolean;
  shadowing?: number;
  seed?: number;
  maxNeighbours?: number;
  lifetime?: number;
  backbone?: boolean;
  motes?: 'virtual' | 'espruino';
  radio?: 'ble' | 'lora';
  band?: string;
  spreadingFactor?: number;
}

const MAX_SHADOWING_DB = 20;

export function simulationOptions(): Option[] {
  return [
    new Option('--range <metres>', 'motes hear each other up to this far').argParser(distance).conflicts('links'),
    new Option('--links <file>', 'measured links, in place of --range'),
    new Option('--min-pdr <share>', 'what a link must deliver both ways to count as reachable (default: 0.3)')
      .argParser(share)
      .conflicts('range'),
    new Option('--loss <share>', 'lose this share of frames at each receiver').argParser(share),
    new Option('--collisions', 'frames that overlap destroy each other, and radios are half duplex'),
    new Option('--shadowing <dB>', 'a fixed random fade on each link, with this standard deviation')
      .argParser(numberIn(0, MAX_SHADOWING_DB))
      .conflicts('links'),
    new Option('--seed <n>', 'the same seed gives the same run (default: 1)').argParser(integerIn(0, 2 ** 32 - 1)),
    new Option('--max-neighbours <n>', 'the size of the neighbour table (default: 16)').argParser(
      integerIn(MIN_NEIGHBOURS, MAX_NEIGHBOURS),
    ),
    new Option(
      '--lifetime <frames>',
      'of a geocast, in frame times (default: 4000, or more on a large layout)',
    ).argParser(integerIn(MIN_LIFETIME_FRAMES, MAX_LIFETIME_FRAMES)),
    new Option('--backbone', 'walk faces over a connected dominating set'),
    new Option('--motes <kind>', 'run the firmware in Node, or its image on Espruino (default: virtual)').choices([
      'virtual',
      'espruino',
    ]),
    new Option('--radio <name>', 'use the real driver on a model of its chip').choices(['ble', 'lora']),
    new Option('--band <name>', 'with --radio lora (default: EU868)'),
    new Option('--spreading-factor <n>', 'with --radio lora (default: 7)').argParser(integerIn(7, 12)),
  ];
}

export function addSimulationOptions(command: Command): Command {
  for (const option of simulationOptions()) command.addOption(option);
  return command;
}

async function kindOf(flags: SimulationFlags): Promise<TestbedOptions['kind']> {
  const { motes = 'virtual', radio, band, spreadingFactor } = flags;
  if (radio !== 'lora' && (band ?? spreadingFactor) !== undefined) {
    throw new InputError('--band and --spreading-factor go with --radio lora');
  }
  if (radio)
    return (await import('../simulation/chips/kinds.js')).motesWithRadio(motes, radio, { band, spreadingFactor });
  return motes === 'espruino' ? (await import('../simulation/espruino/espruino-mote.js')).espruinoMotes() : undefined;
}

/** Reads the files, and returns what `Testbed.start` takes. */
export async function readSimulation(layoutPath: string, flags: SimulationFlags, warn: Warn): Promise<TestbedOptions> {
  const { readLayout } = await import('../formats/layout/read-layout.js');
  const layout = readLayout(layoutPath, warn);
  if (flags.range === undefined && flags.links === undefined) {
    throw new InputError('say who hears whom: give --range METRES or --links FILE');
  }
  let links: TestbedOptions['links'];
  if (flags.links !== undefined) {
    links = (await import('../formats/layout/read-links.js')).readLinks(flags.links, warn);
    (await import('../formats/layout/match-links.js')).checkLinksFit(layout, links, flags.links, warn);
  }
  const { range, minPdr, loss, collisions, shadowing, seed, maxNeighbours, lifetime, backbone } = flags;
  return {
    layout,
    range,
    links,
    minPdr,
    shadowingDb: shadowing,
    faults: { loss, collisions },
    seed,
    backbone,
    settings: { ...(maxNeighbours && { maxNeighbours }), ...(lifetime && { lifetimeFrames: lifetime }) },
    kind: await kindOf(flags),
  };
}
