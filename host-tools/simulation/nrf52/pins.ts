import { GPIO } from './memory-map';

const OUT = 0x504;
const OUT_SET = 0x508;
const OUT_CLEAR = 0x50c;
const IN = 0x510;
const CONFIGURATIONS = 0x700;
const PINS = 32;
const IS_OUTPUT = 1;
const PULL_UP = 3;
const SENSE_HIGH = 2;
const SENSE_LOW = 3;

export interface Edge {
  atMs: number;
  pin: number;
  level: number;
}

/** The edges of bytes sent back to back on a serial line: a start bit, 8 bits from the lowest, and a stop bit. */
export function serialEdges(pin: number, bytes: string, baudRate: number, startMs: number): Edge[] {
  const bits = [...Buffer.from(bytes, 'latin1')].flatMap((byte) =>
    Array.from({ length: 10 }, (_, bit) => (((byte | 0x100) << 1) >> bit) & 1),
  );
  return bits.flatMap((level, index) =>
    level === (bits[index - 1] ?? 1) ? [] : [{ atMs: startMs + (1000 * index) / baudRate, pin, level }],
  );
}

/** The GPIO port. A pin that nothing drives follows its pull resistor. */
export class Pins {
  state = {
    out: 0,
    configurations: new Array<number>(PINS).fill(2),
    /** The pins that something outside drives, and to what. */
    driven: 0,
    drivenLevels: 0,
  };

  /** `onOutput` hears of each write, even one that changes nothing. */
  constructor(private readonly onOutput: (pins: number, level: number) => void) {}

  drive(pin: number, level: number): void {
    this.state.driven |= 1 << pin;
    this.state.drivenLevels = (this.state.drivenLevels & ~(1 << pin)) | (level << pin);
  }

  level(pin: number): number {
    const { out, configurations, driven, drivenLevels } = this.state;
    if (configurations[pin] & IS_OUTPUT) return (out >> pin) & 1;
    if ((driven >> pin) & 1) return (drivenLevels >> pin) & 1;
    return Number(((configurations[pin] >> 2) & 3) === PULL_UP);
  }

  /** Whether the pin is at the level that it is set to sense. */
  senses(pin: number): boolean {
    return ((this.state.configurations[pin] >> 16) & 3) === (this.level(pin) ? SENSE_HIGH : SENSE_LOW);
  }

  read(address: number): number {
    const offset = address - GPIO;
    if (offset >= CONFIGURATIONS) return this.state.configurations[(offset - CONFIGURATIONS) >> 2] ?? 0;
    if (offset !== IN) return offset >= OUT && offset <= OUT_CLEAR ? this.state.out : 0;
    let levels = 0;
    for (let pin = 0; pin < PINS; pin++) levels |= this.level(pin) << pin;
    return levels;
  }

  write(address: number, value: number): void {
    const offset = address - GPIO;
    if (offset >= CONFIGURATIONS) this.state.configurations[(offset - CONFIGURATIONS) >> 2] = value;
    else if (offset === OUT) this.state.out = value;
    else if (offset === OUT_SET || offset === OUT_CLEAR) {
      this.state.out = offset === OUT_SET ? this.state.out | value : this.state.out & ~value;
      this.onOutput(value, Number(offset === OUT_SET));
    }
  }
}
