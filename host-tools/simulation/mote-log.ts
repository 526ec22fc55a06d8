import type { Delivery, MoteEvents, Receipt } from '../../firmware/api';
import { type ApplicationError, applicationError } from '../image/application-error';

/** Which mote something happened at, and when by the testbed's clock. */
export interface Stamp {
  mote: string;
  atMs: number;
}

export interface TestbedDelivery extends Delivery, Stamp {}
export interface TestbedReceipt extends Receipt, Stamp {}
export interface TestbedError extends ApplicationError, Stamp {}
export interface TestbedPrint extends Stamp {
  text: string;
}

/** What the applications of a testbed have got, printed and thrown. Callers may empty the lists. */
export class MoteLog {
  readonly deliveries: TestbedDelivery[] = [];
  readonly receipts: TestbedReceipt[] = [];
  readonly errors: TestbedError[] = [];
  readonly prints: TestbedPrint[] = [];
  private unreported = { errors: [] as TestbedError[], prints: [] as TestbedPrint[] };

  constructor(private readonly onError: (error: TestbedError) => void) {}

  event<Name extends keyof MoteEvents>(stamp: Stamp, name: Name, event: MoteEvents[Name]): void {
    if (name === 'delivery') this.deliveries.push({ ...(event as Delivery), ...stamp });
    else if (name === 'receipt') this.receipts.push({ ...(event as Receipt), ...stamp });
    else if (name === 'error') {
      const error = { ...stamp, ...applicationError(event) };
      this.errors.push(error);
      this.unreported.errors.push(error);
      this.onError(error);
    }
  }

  print(stamp: Stamp, text: string): void {
    const print = { ...stamp, text };
    this.prints.push(print);
    this.unreported.prints.push(print);
  }

  /** Since the last call, so that what happens at a boot or between geocasts is in some report. */
  takeUnreported(): { errors: TestbedError[]; prints: TestbedPrint[] } {
    const taken = this.unreported;
    this.unreported = { errors: [], prints: [] };
    return taken;
  }
}
