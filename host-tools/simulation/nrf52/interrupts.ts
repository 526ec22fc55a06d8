import { SYSTEM_CONTROL } from './memory-map';

const LINES = 39;
const SET_ENABLE = 0x100;
const CLEAR_ENABLE = 0x180;
const SET_PENDING = 0x200;
const CLEAR_PENDING = 0x280;
const PRIORITIES = 0x400;
const CONTROL_AND_STATE = 0xd04;
const RESET_CONTROL = 0xd0c;
const RESET_REQUEST = 4;
/** Interrupts come after the processor's own exceptions in the vector table. */
export const FIRST_VECTOR = 16;

/** The Cortex-M4's interrupt controller, after the Armv7-M manual. A lower priority is the more urgent. */
export class InterruptController {
  state = {
    enabled: [0, 0],
    pending: [0, 0],
    priorities: new Array<number>(LINES).fill(0),
    /** The handlers that are running, innermost last. */
    active: [] as number[],
  };

  /** `onRequest` is called when a handler may have become due. */
  constructor(private readonly onRequest: () => void) {}

  request(line: number): void {
    this.state.pending[line >> 5] |= 1 << line;
    this.onRequest();
  }

  /** The line whose handler should start, unless the processor masks it. */
  due(): number | undefined {
    const { enabled, pending, priorities, active } = this.state;
    if (!(enabled[0] & pending[0]) && !(enabled[1] & pending[1])) return undefined;
    let best: number | undefined;
    let toBeat = active.length > 0 ? priorities[active[active.length - 1]] : Infinity;
    for (let line = 0; line < LINES; line++) {
      if (enabled[line >> 5] & pending[line >> 5] & (1 << line) && priorities[line] < toBeat) {
        best = line;
        toBeat = priorities[line];
      }
    }
    return best;
  }

  enter(line: number): void {
    this.state.pending[line >> 5] &= ~(1 << line);
    this.state.active.push(line);
  }

  read(address: number): number {
    const { enabled, pending, priorities, active } = this.state;
    const offset = address - SYSTEM_CONTROL;
    const [register, word] = [offset & ~4, (offset >> 2) & 1];
    if (register === SET_ENABLE || register === CLEAR_ENABLE) return enabled[word];
    if (register === SET_PENDING || register === CLEAR_PENDING) return pending[word];
    if (offset === CONTROL_AND_STATE) return active.length > 0 ? FIRST_VECTOR + active[active.length - 1] : 0;
    return priorities[offset - PRIORITIES] ?? 0;
  }

  write(address: number, value: number): void {
    const { enabled, pending, priorities } = this.state;
    const offset = address - SYSTEM_CONTROL;
    const [register, word] = [offset & ~4, (offset >> 2) & 1];
    if (register === SET_ENABLE) enabled[word] |= value;
    else if (register === CLEAR_ENABLE) enabled[word] &= ~value;
    else if (register === SET_PENDING) pending[word] |= value;
    else if (register === CLEAR_PENDING) pending[word] &= ~value;
    else if (offset >= PRIORITIES && offset < PRIORITIES + LINES) priorities[offset - PRIORITIES] = value & 0xe0;
    else if (offset === RESET_CONTROL && value & RESET_REQUEST) throw new Error('it reset itself');
    if (this.due() !== undefined) this.onRequest();
  }
}
