// The options that `init` and `flash` share: a testbed file's network, given on the command line.
import { Option } from 'commander';
import type { LatLon } from '../../firmware/api';
import { InputError } from '../errors';
import { MAX_BAUD_RATE, MIN_BAUD_RATE } from '../formats/testbed-file/port-address';
import type { Fail } from '../formats/testbed-file/fields';
import { integerIn, numberList } from './values';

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
