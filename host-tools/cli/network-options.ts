// Options that commands share: a testbed file's network, and who hears whom in a layout.
import { Option } from 'commander';
import type { LatLon } from '../../firmware/api';
import { InputError } from '../errors';
import { MAX_SENSITIVITY_DBM, MIN_DBM } from '../formats/layout/signal-strength';
import type { Warn } from '../formats/layout/source';
import type { LinkOptions, MeasuredLink } from '../formats/layout/types';
import { type LimitedLayout, linksWithin } from '../formats/testbed-file/max-range';
import { MAX_BAUD_RATE, MIN_BAUD_RATE } from '../formats/testbed-file/port-address';
import type { Fail } from '../formats/testbed-file/fields';
import { DEFAULT_MIN_PDR } from '../simulation/topology';
import { distance, integerIn, numberIn, numberList, share } from './values';

export interface NetworkOptions {
  radio?: 'ble' | 'lora';
  band?: string;
  spreadingFactor?: number;
  network?: number;
  gps?: boolean;
  origin?: LatLon;
  app?: string;
  backbone?: boolean;
}

export const baudRate = integerIn(MIN_BAUD_RATE, MAX_BAUD_RATE);

function latLon(text: string): LatLon {
  const [lat, lon] = numberList(2)(text);
  return { lat, lon };
}

export function networkOptions(): Option[] {
  return [
    new Option('--radio <radio>', "default: the board's usual one").choices(['ble', 'lora']),
    new Option('--band <name>', 'the LoRa band, such as EU868 or US915'),
    new Option('--spreading-factor <n>', 'for LoRa: 7 (default) to 12').argParser(integerIn(7, 12)),
    new Option('--network <id>', 'motes ignore other networks (default 0)').argParser(integerIn(0, 65535)),
    new Option('--gps', 'take the position from a GPS receiver'),
    new Option('--origin <lat,lon>', "where the plane's 0,0 is on Earth").argParser(latLon),
    new Option('--app <file>', 'your TypeScript application'),
    new Option('--backbone', 'route over a connected dominating set'),
  ];
}

export function networkFrom({ network, radio, band, spreadingFactor, origin, backbone }: NetworkOptions): object {
  return { id: network, radio, band, spreadingFactor, origin, backbone };
}

const OPTION_NAMES: Record<string, string> = { unitMetres: 'unit', spreadingFactor: 'spreading-factor' };

/** Words a testbed file's fault in terms of the options that stand for it. */
export const failOnOption: Fail = (_path, cause) =>
  new InputError(cause.replace(/"(\w+)"/g, (_, name: string) => `--${OPTION_NAMES[name] ?? name}`));

export interface MediumFlags extends LinkOptions {
  range?: number;
  links?: string;
  minPdr?: number;
}

export type GivenMedium =
  | { range: number; links?: undefined; minPdr?: undefined }
  | { range?: undefined; links: MeasuredLink[]; minPdr?: number };

/** The options that go with `--links`. */
export function linkOptions(): Option[] {
  return [
    new Option(
      '--min-pdr <share>',
      `what a measured link must deliver both ways (default: ${DEFAULT_MIN_PDR})`,
    ).argParser(share),
    new Option('--channel <n>', 'of a K7 trace, use only this channel (default: the mean of all)').argParser(
      integerIn(0, Number.MAX_SAFE_INTEGER),
    ),
    new Option('--sensitivity <dBm>', 'for links given as signal strength: where half the frames arrive').argParser(
      (text) => numberIn(MIN_DBM, MAX_SENSITIVITY_DBM)(text.replace(/ ?dBm$/i, '')),
    ),
  ];
}

/** The options that say who hears whom. */
export function mediumOptions(): Option[] {
  return [
    new Option('--range <metres>', "how far a radio reaches (default: the file's own, if it has one)").argParser(
      distance,
    ),
    new Option('--links <file>', 'measured links, in place of a range'),
    ...linkOptions(),
  ];
}

/** A testbed file is simulated if the flags say who hears whom. */
export const givesMedium = ({ range, links }: MediumFlags): boolean => (range ?? links) !== undefined;

/** Who hears whom: by `--links`, or else `--range`, or else the layout's own range; and within any `maxRange`. */
export async function readMedium(layout: LimitedLayout, flags: MediumFlags, warn: Warn): Promise<GivenMedium> {
  const { links: path, range = layout.range, minPdr, channel, sensitivity } = flags;
  if (path === undefined) {
    if (range === undefined) throw new InputError('say who hears whom: give --range METRES or --links FILE');
    const stray = linkOptions().find((option) => flags[option.attributeName() as keyof MediumFlags] !== undefined);
    if (stray) throw new InputError(`${stray.long} needs --links`);
    return { range: Math.min(range, layout.maxRange ?? Infinity) };
  }
  if (flags.range !== undefined) warn('warning: --range is not used, since --links says who hears whom');
  const { readLinks } = await import('../formats/layout/read-links.js');
  const { checkLinksFit } = await import('../formats/layout/match-links.js');
  const links = readLinks(path, warn, { channel, sensitivity });
  checkLinksFit(layout, links, path, warn);
  return { links: linksWithin(layout, links), minPdr };
}
