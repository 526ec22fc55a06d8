import { resumeOffset } from './it-blocks';
import { type Listener, type Pointer, requireUnicorn } from './unicorn';

/** Unicorn's numbers. */
export const REGISTER = { lr: 10, pc: 11, sp: 12, r0: 66, status: 120, execution: 121, primask: 123, basepri: 124 };

const ARCH_ARM = 1;
const MODE_THUMB_M_CLASS = 0x10 | 0x20;
const SET_CPU_MODEL = 0x44000007;
const CORTEX_M4 = 9;
const SET_TLB_TYPE = 0x4400000c;
const TLB_VIRTUAL = 1;
const READ_WRITE = 3;
const READ_WRITE_EXECUTE = 7;
const FETCH = 18;
const THUMB_OUTSIDE_IT_BLOCK = 1 << 24;
const HOOK_EXCEPTIONS = 1;
const HOOK_TLB_FILL = 1 << 17;
const SUPERVISOR_CALL = 2;
const NO_END_ADDRESS = 0xfffffffe;

/** Three `nop` and an `svc`, for finding the engine's counter. */
const COUNTED_PROGRAM = Buffer.from('00bf00bf00bf00df', 'hex');
const COUNTED_PROGRAM_ADDRESS = 0x30000000;
const TELLTALE_LIMIT = 0x1badc0de;
const SEARCHED_BYTES = 4096;

export type Bus = Pick<Listener, 'read' | 'write'>;

/** Why `run` returned: it ran its count or was stopped, or the program counter is just past an `svc`. */
export type Stop = 'paused' | 'svc';

/** A Cortex-M4F, with no interrupt controller. */
export class Processor {
  private readonly unicorn = requireUnicorn();
  private readonly engine: Pointer;
  private readonly word = new Uint32Array(new ArrayBuffer(128));
  private readonly mapped: { address: number; memory: Buffer }[] = [];
  private readonly contexts: Pointer[] = [];
  private readonly listener: Listener;
  /** The engine's count of instructions in this run, and two words on its limit. */
  private counter = new Uint32Array(4);
  private exception?: number;
  private thrown?: unknown;

  constructor(bus: Bus) {
    const { call, callbacks } = this.unicorn;
    const opened: Pointer[] = [0n];
    this.check(call.open(ARCH_ARM, MODE_THUMB_M_CLASS, opened));
    [this.engine] = opened;
    this.check(call.ctl(this.engine, SET_CPU_MODEL, 'int', CORTEX_M4));
    this.check(call.hook_add(this.engine, [0], HOOK_EXCEPTIONS, callbacks.exception, null, 1, 0));
    // Every store to a page that may hold code is slow. From 2.1 on, the engine can be told which pages do.
    if (call.ctl(this.engine, SET_TLB_TYPE, 'int', TLB_VIRTUAL) === 0) {
      this.check(call.hook_add(this.engine, [0], HOOK_TLB_FILL, callbacks.permissions, null, 1, 0));
    }
    const codePages = new Set<number>();
    this.listener = {
      permissions: (page, access) => {
        if (access === FETCH) codePages.add(page);
        // Before it asks, the engine stores the state of an IT block, which would then outlast the block.
        else this.set(REGISTER.execution, THUMB_OUTSIDE_IT_BLOCK);
        return codePages.has(page) ? READ_WRITE_EXECUTE : READ_WRITE;
      },
      read: (address, bytes) => this.guarded(() => bus.read(address, bytes)) ?? 0,
      write: (address, bytes, value) => this.guarded(() => bus.write(address, bytes, value)),
      exception: (number) => {
        this.exception = number;
        call.emu_stop(this.engine);
      },
    };
    this.findCounter();
  }

  /** Instructions in the run that is under way, or in the last one. */
  get executed(): number {
    return this.counter[0];
  }

  /** Not 0 while conditional instructions of an IT block are still to come. */
  get itMask(): number {
    const status = this.get(REGISTER.status);
    return ((status >> 25) & 3) | ((status >> 8) & 0xc);
  }

  mapMemory(address: number, bytes: number): Buffer {
    const memory = Buffer.alloc(bytes);
    this.mapped.push({ address, memory });
    this.check(this.unicorn.call.mem_map_ptr(this.engine, address, bytes, READ_WRITE_EXECUTE, memory));
    return memory;
  }

  mapBus(address: number, bytes: number): void {
    const { call, callbacks } = this.unicorn;
    this.check(call.mmio_map(this.engine, address, bytes, callbacks.read, address, callbacks.write, address));
  }

  get(register: number): number {
    this.unicorn.call.reg_read(this.engine, register, this.word);
    return this.word[0];
  }

  set(register: number, value: number): void {
    this.word[0] = value;
    this.unicorn.call.reg_write(this.engine, register, this.word);
  }

  run(instructions: number): Stop {
    this.unicorn.listener = this.listener;
    this.exception = this.thrown = undefined;
    const code = this.unicorn.call.emu_start(this.engine, this.get(REGISTER.pc) + 1, NO_END_ADDRESS, 0, instructions);
    if (this.thrown) throw this.thrown;
    if (code === 0 && this.exception === undefined) {
      this.mendProgramCounter();
      return 'paused';
    }
    if (this.exception === SUPERVISOR_CALL) return 'svc';
    const cause = code ? this.unicorn.errorText(code) : `exception ${this.exception}`;
    throw new Error(`its processor faulted at 0x${this.get(REGISTER.pc).toString(16)}: ${cause}`);
  }

  /** Ends the run after this instruction. `uc_emu_stop` would end it in the middle of a store, and repeat that. */
  pause(): void {
    this.counter[2] = this.counter[0];
  }

  /** Keeps every register, in one of any number of slots. */
  save(slot: number): void {
    while (this.contexts.length <= slot) {
      const allocated: Pointer[] = [0n];
      this.check(this.unicorn.call.context_alloc(this.engine, allocated));
      this.contexts.push(allocated[0]);
    }
    this.check(this.unicorn.call.context_save(this.engine, this.contexts[slot]));
  }

  restore(slot: number): void {
    this.check(this.unicorn.call.context_restore(this.engine, this.contexts[slot]));
  }

  close(): void {
    this.counter = new Uint32Array(4);
    for (const context of this.contexts) this.unicorn.call.context_free(context);
    this.unicorn.call.close(this.engine);
  }

  /**
   * Unicorn counts instructions natively, to stop at a limit, but has no call that tells the count. A callback for each
   * instruction would be many times slower. So the count is found in the engine's memory, just before the limit.
   */
  private findCounter(): void {
    COUNTED_PROGRAM.copy(this.mapMemory(COUNTED_PROGRAM_ADDRESS, 4096));
    this.set(REGISTER.pc, COUNTED_PROGRAM_ADDRESS + 1);
    this.run(TELLTALE_LIMIT);
    const words = new Uint32Array(this.unicorn.view(this.engine, SEARCHED_BYTES));
    const limitAt = words.indexOf(TELLTALE_LIMIT);
    if (words[limitAt - 2] !== COUNTED_PROGRAM.length / 2) {
      this.close();
      throw new Error('this build of Unicorn does not count instructions as a 64-bit Unicorn 2.0 or 2.1 does');
    }
    this.counter = words.subarray(limitAt - 2, limitAt + 2);
  }

  private mendProgramCounter(): void {
    const pc = this.get(REGISTER.pc);
    const code = this.mapped.find(({ address, memory }) => pc >= address && pc < address + memory.length);
    if (!code) return;
    const resumeAt = code.address + resumeOffset(code.memory, pc - code.address, () => this.itMask);
    if (resumeAt !== pc) this.set(REGISTER.pc, resumeAt + 1);
  }

  /** An exception must not unwind through the engine. */
  private guarded<Result>(access: () => Result): Result | undefined {
    try {
      return access();
    } catch (error) {
      this.thrown ??= error;
      this.pause();
      return undefined;
    }
  }

  private check(code: number): void {
    if (code !== 0) throw new Error(`Unicorn: ${this.unicorn.errorText(code)}`);
  }
}
