import type { Clock } from './clock';
import { MOCK_CURRENTS } from './energy';
import type { MoteContext, MoteKind, MoteResources, RadioCurrents, RunningMote } from './motes';
import { Peripherals } from './virtual/peripherals';

function worstOf(a: MoteResources | undefined, b: MoteResources | undefined): MoteResources | undefined {
  if (!a || !b) return a ?? b;
  return {
    ...b,
    peakVariables: Math.max(a.peakVariables, b.peakVariables),
    peakStackBytes: Math.max(a.peakStackBytes, b.peakStackBytes),
    longestJobMs: Math.max(a.longestJobMs, b.longestJobMs),
    load: Math.max(a.load, b.load),
    errorFlags: [...new Set([...a.errorFlags, ...b.errorFlags])],
  };
}

/** One place in a testbed, through the boots and replacements of the board in it. */
export class MoteSlot {
  /** Absent while it is off. */
  mote?: RunningMote;
  /** Of the board that is in it now. */
  boots = 0;
  device: object = {};
  replacements = 0;
  currents: RadioCurrents = MOCK_CURRENTS;
  private usedPeripherals?: Peripherals;
  private onSinceMs = 0;
  private earlierOnMs = 0;
  private earlierResources?: MoteResources;

  constructor(
    readonly kind: MoteKind,
    private readonly clock: Clock,
  ) {}

  /** Made on first use, since most motes of a large network have no application. */
  get peripherals(): Peripherals {
    return (this.usedPeripherals ??= new Peripherals());
  }

  get poweredMs(): number {
    return this.earlierOnMs + (this.mote ? this.clock.now() - this.onSinceMs : 0);
  }

  /** The worst of all its boots. */
  get resources(): MoteResources | undefined {
    return worstOf(this.earlierResources, this.mote?.resources?.());
  }

  async powerOn(context: MoteContext): Promise<void> {
    this.currents = this.kind.currents?.(context) ?? MOCK_CURRENTS;
    this.onSinceMs = this.clock.now();
    this.mote = await this.kind.start(context);
  }

  async powerOff(): Promise<void> {
    const { mote } = this;
    this.earlierOnMs = this.poweredMs;
    try {
      this.earlierResources = this.resources;
    } finally {
      this.mote = undefined;
      await mote?.stop();
    }
  }

  /** Puts in a board that has never run. The old one must be off. */
  replace(): void {
    this.boots = 0;
    this.device = {};
    this.usedPeripherals = undefined;
    this.replacements++;
  }
}
