import { InputError } from '../../errors';

/** A mote's pins from the outside, by Espruino's names: `D2`, `LED1`, `BTN1`. */
export interface Pins {
  /** Drives an input, until it is set again: 0 or 1, or a fraction of full scale for `analogRead`. */
  set(pin: string, level: number | boolean): void;
  /** What the application last wrote to an output. For an input, what drives or pulls it; 0 if nothing does. */
  get(pin: string): number;
}

const PIN_NAMES = /\b(?:[ADHV]\d+|(?:LED|BTN)\d?)\b/g;

export const pinNamesIn = (code: string): string[] => [...new Set(code.match(PIN_NAMES))];

function checkedName(pin: string): string {
  if (typeof pin !== 'string' || pin.match(PIN_NAMES)?.[0] !== pin) {
    throw new InputError(`${JSON.stringify(pin)} is not the name of a pin, such as "D2", "LED1" or "BTN1"`);
  }
  return /\d/.test(pin) ? pin : `${pin}1`;
}

/** The level on each pin. The application's half is ../guest/pins.ts. */
export class PinLevels implements Pins {
  private readonly driven = new Map<string, number>();
  private readonly outputs = new Map<string, { mode: string; value: number }>();
  private onEdge?: (pin: string, isHigh: boolean) => void;

  set(pin: string, level: number | boolean): void {
    const name = checkedName(pin);
    const value = typeof level === 'boolean' ? Number(level) : level;
    if (typeof value !== 'number' || !(value >= 0 && value <= 1)) {
      throw new InputError(`the level of ${pin} must be from 0 to 1, not ${level}`);
    }
    this.change(name, () => this.driven.set(name, value));
  }

  get(pin: string): number {
    const name = checkedName(pin);
    const { mode = 'input', value = 0 } = this.outputs.get(name) ?? {};
    // An open drain can only pull low.
    if (mode.endsWith('output') || (mode.includes('opendrain') && value === 0)) return value;
    return this.driven.get(name) ?? Number(mode.endsWith('pullup'));
  }

  /** The application sets a pin's mode, and the value that it has as an output. */
  configure(name: string, mode: string, value: number): void {
    this.change(name, () => this.outputs.set(name, { mode, value }));
  }

  powerOn(onEdge: (pin: string, isHigh: boolean) => void): void {
    this.onEdge = onEdge;
  }

  /** What drives the inputs is outside the mote, and stays. */
  powerOff(): void {
    this.onEdge = undefined;
    this.outputs.clear();
  }

  private change(name: string, act: () => void): void {
    const wasHigh = this.get(name) >= 0.5;
    act();
    if (this.get(name) >= 0.5 !== wasHigh) this.onEdge?.(name, !wasHigh);
  }
}
