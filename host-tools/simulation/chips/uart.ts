import type { Clock, Timer } from '../clock';

/** `esp32-2v29` stands for 2v26 to 2v29. Software serial's small buffer is in the stubs, since it depends on waking. */
export type UartKind = 'whole' | 'esp32-2v29';

const BYTES_PER_MS = 0.96;
const STEP_MS = 20;
/** Espruino's task looks at an ESP32's UARTs whenever it has waited this long for the console. */
export const ESP32_READ_MS = 100;
/** It cuts what it finds into events of this size, and appending the others to the first one fails silently. */
const ESP32_EVENT_BYTES = 64;

/** The wire from a GPS receiver at 9600 baud, and what Espruino makes of it. */
export class UartModel {
  private waiting = '';
  private next?: Timer;

  /** Espruino reads by a clock of its own, which runs `phaseMs` ahead. */
  constructor(
    private readonly clock: Clock,
    private readonly kind: UartKind,
    private readonly deliver: (chunk: string) => void,
    private readonly phaseMs = 0,
  ) {}

  /** The receiver starts to send this, or does so once it has sent what came before. */
  send(text: string): void {
    this.waiting += text;
    if (!this.next) this.readAfter(this.periodMs - ((this.clock.now() + this.phaseMs) % this.periodMs));
  }

  close(): void {
    this.next?.cancel();
  }

  private get periodMs(): number {
    return this.kind === 'whole' ? STEP_MS : ESP32_READ_MS;
  }

  private readAfter(delayMs: number): void {
    this.next = this.clock.after(delayMs, () => {
      const chunk = this.waiting.slice(0, Math.ceil(delayMs * BYTES_PER_MS));
      this.waiting = this.waiting.slice(chunk.length);
      this.next = undefined;
      if (this.waiting) this.readAfter(this.periodMs);
      this.deliver(this.kind === 'whole' ? chunk : chunk.slice(0, ESP32_EVENT_BYTES));
    });
  }
}
