// Espruino's pin functions on simulated pins. Virtual and Espruino motes both run this file.
import type { Timers } from './timers';

/** The levels themselves are in ../virtual/pins.ts. */
export interface PinPort {
  configure(name: string, mode: string, value: number): void;
  read(name: string): number;
}

const MODES = 'analog input input_pullup input_pulldown output opendrain opendrain_pullup af_output af_opendrain';

/** A pin may be given as a `Pin`, by its name or by its number. */
export function pinName(pin: unknown): string {
  const name = /^\d+$/.test('' + pin) ? 'D' + pin : '' + pin;
  if (name === 'LED' || name === 'BTN') return name + '1';
  if (!/^[ADHV]\d+$/.test(name) && !/^LED\d$/.test(name) && !/^BTN\d$/.test(name)) throw Error('Invalid pin');
  return name;
}

interface PinState {
  name: string;
  mode: string;
  /** Set by `pinMode`, so that a read or a write leaves the mode alone. */
  isManual: boolean;
  value: number;
  /** When the pulses that were asked for are over, in seconds. */
  busyUntil: number;
}

type PinFunction = (pin: unknown, ...args: never[]) => unknown;

export interface PinFunctions {
  globals: Record<string, PinFunction> & { digitalRead(pin: unknown): number };
  /** For the prototype of pins. */
  methods: object;
}

export function createPins(port: PinPort, timers: Timers['globals'], getTime: () => number): PinFunctions {
  const states: Record<string, PinState> = {};

  function stateOf(pin: unknown): PinState {
    const name = pinName(pin);
    const isButton = name.indexOf('BTN') === 0;
    states[name] ??= { name, mode: isButton ? 'input_pulldown' : 'input', isManual: isButton, value: 0, busyUntil: 0 };
    return states[name];
  }

  /** Gives the pin the mode that this use needs, and an output its value. */
  function use(pin: unknown, mode: string, value?: number): string {
    const state = stateOf(pin);
    if (!state.isManual) state.mode = mode;
    state.value = value ?? state.value;
    port.configure(state.name, state.mode, state.value);
    return state.name;
  }

  /** Of several pins, the last has the lowest bit. */
  function digitalWrite(pins: unknown, level: number | boolean): void {
    const bits = level === true ? -1 : +level | 0;
    if (!Array.isArray(pins)) use(pins, 'output', bits ? 1 : 0);
    else pins.forEach((pin, index) => use(pin, 'output', (bits >> (pins.length - 1 - index)) & 1));
  }

  function digitalRead(pins: unknown): number {
    if (Array.isArray(pins)) return pins.reduce((bits: number, pin) => (bits << 1) | digitalRead(pin), 0);
    return port.read(use(pins, 'input')) >= 0.5 ? 1 : 0;
  }

  function digitalPulse(pin: unknown, level: unknown, lengthsMs: number | number[]): void {
    const state = stateOf(pin);
    let isHigh = !!level;
    let atMs = Math.max(state.busyUntil - getTime(), 0) * 1000;
    if (atMs === 0) digitalWrite(pin, isHigh);
    for (const lengthMs of typeof lengthsMs === 'number' ? [lengthsMs] : lengthsMs) {
      isHigh = !isHigh;
      if (lengthMs > 0) timers.setTimeout(digitalWrite as () => void, (atMs += lengthMs), pin, isHigh);
    }
    state.busyUntil = getTime() + atMs / 1000;
  }

  function pinMode(pin: unknown, mode?: string, isAutomatic?: boolean): void {
    const state = stateOf(pin);
    state.isManual = false;
    if (mode === undefined || mode === 'auto') return;
    if (!MODES.split(' ').includes(mode)) throw Error('Unknown pin mode');
    use(pin, mode);
    state.isManual = !isAutomatic;
  }

  const analogRead = (pin: unknown): number => port.read(use(pin, 'analog'));
  const analogWrite = (pin: unknown, value: number): void => {
    use(pin, 'af_output', Math.min(Math.max(+value || 0, 0), 1));
  };
  const getPinMode = (pin: unknown): string => stateOf(pin).mode;

  const methodOf = (call: (pin: unknown, first: never, second: never) => unknown) =>
    function (this: unknown, first: never, second: never): unknown {
      return call(this, first, second);
    };

  return {
    globals: { digitalWrite, digitalRead, digitalPulse, analogRead, analogWrite, pinMode, getPinMode },
    methods: {
      read: methodOf((pin) => digitalRead(pin) === 1),
      write: methodOf((pin, level) => digitalWrite(pin, !!level)),
      set: methodOf((pin) => digitalWrite(pin, true)),
      reset: methodOf((pin) => digitalWrite(pin, false)),
      toggle: methodOf((pin) => {
        const isHigh = !stateOf(pin).value;
        digitalWrite(pin, isHigh);
        return isHigh;
      }),
      mode: methodOf((pin, mode) => pinMode(pin, mode)),
      getMode: methodOf(getPinMode),
      pulse: methodOf(digitalPulse),
      analog: methodOf(analogRead),
      pwm: methodOf(analogWrite),
    },
  };
}
