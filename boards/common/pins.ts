import { InputError } from '../../host-tools/errors';
import type { Board } from '../board';

const LORA_PINS = ['sck', 'miso', 'mosi', 'cs', 'reset', 'dio0', 'dio1', 'busy', 'rxEnable'] as const;
export const PIN_NAMES = ['gpsRx', 'gpsTx', ...LORA_PINS, 'sda', 'scl'] as const;
export type PinName = (typeof PIN_NAMES)[number];
const INPUTS = ['gpsRx', 'miso', 'dio0', 'dio1', 'busy'];
/** Espruino's numbers: 5 is `D5`. */
export type Pins = Partial<Record<PinName, number>>;

/** What an image drives. The pins of any other part are free. */
export interface PartsInUse {
  radio: string;
  gps?: boolean;
}

const gpsPins = ({ gps }: Board): Pins => ({ gpsRx: gps.rx, ...(gps.tx !== undefined && { gpsTx: gps.tx }) });

function moved<Wiring extends object>(wiring: Wiring, pins: Pins): Wiring {
  return { ...wiring, ...Object.fromEntries(Object.entries(pins).filter(([name]) => name in wiring)) };
}

/** The board as the user has wired it. */
export function withPins(board: Board, pins: Pins = {}): Board {
  const { gps, lora, powerChip } = board;
  return {
    ...board,
    gps: { ...gps, rx: pins.gpsRx ?? gps.rx, tx: pins.gpsTx ?? gps.tx },
    lora: lora && moved(lora, pins),
    powerChip: powerChip && moved(powerChip, pins),
  };
}

/** Throws unless the board has each of these pins to move, and no pin ends up with two uses. */
export function checkPins(board: Board, pins: Pins, { radio, gps }: PartsInUse): void {
  const names = Object.keys({ ...gpsPins(board), ...board.lora, ...board.powerChip });
  for (const [name, pin] of Object.entries(pins)) {
    if (!names.includes(name)) {
      throw new InputError(`${board.name} has no pin ${JSON.stringify(name)} to move: choose from ${names.join(', ')}`);
    }
    if (!(Number.isInteger(pin) && pin >= 0 && pin <= board.lastPin)) {
      throw new InputError(`the pin ${name} must be a whole number from 0 to ${board.lastPin} on ${board.name}`);
    }
  }
  const wired = withPins(board, pins);
  const inUse = {
    ...(gps && gpsPins(wired)),
    ...(radio === 'lora' && wired.lora),
    ...wired.powerChip,
  };
  const uses = new Map(Object.entries(board.takenPins ?? {}).flatMap(([use, taken]) => taken.map((pin) => [pin, use])));
  for (const [name, pin] of Object.entries(inUse)) {
    if (uses.has(pin)) throw new InputError(`D${pin} cannot be both ${uses.get(pin)} and ${name}`);
    if (board.inputOnlyPins?.includes(pin) && !INPUTS.includes(name)) {
      throw new InputError(`${name} cannot be D${pin}, which is only an input on ${board.name}`);
    }
    uses.set(pin, name);
  }
  if (gps && wired.gps.rx === board.skipBootPin) {
    throw new InputError(`gpsRx cannot be D${wired.gps.rx} on ${board.name}: high at a reset, it stops the image`);
  }
}
