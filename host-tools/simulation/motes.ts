import type {
  AnyRegion,
  Application,
  MoteEvents,
  MoteSettings,
  Point,
  QueueEntry,
  SendOptions,
  SendResult,
} from '../../firmware/api';
import type { MoteStatus } from '../formats/console/status';
import type { Clock } from './clock';
import type { Antenna } from './medium';
import type { Random } from './random';
import type { SendAttempt } from './tracer';
import type { Peripherals } from './virtual/peripherals';

export type { MoteStatus };

/** What the testbed gives a mote for one run from power-on to power-off. */
export interface MoteContext {
  /** The layout's id. The number that the firmware uses is `settings.id`. */
  name: string;
  settings: MoteSettings;
  /** The network key's bytes, one a character. */
  key?: string;
  backbone: boolean;
  /** The frame time that the mote's radio must state. */
  frameMs: number;
  /** How fast the mote's clock should run: 1 is true time. A mote on real hardware ignores it. */
  clockRate: number;
  /** What a virtual mote's clock reads at the testbed's time 0. */
  clockOffsetMs?: number;
  clock: Clock;
  antenna: Antenna;
  /** The same object at every boot, until the board is replaced. A kind keys to it what survives a reboot. */
  device?: object;
  /** The device's pins and Storage. */
  peripherals?(): Peripherals;
  random: Random;
  /** Whether anyone wants `decision` events. They are costly on a slow console. */
  traced: boolean;
  /** To be called with each whole frame that the firmware hands to its radio. */
  onFrameSent(frame: string): void;
  /** To be called with each event of the firmware. With a decision, `queue` is the send queue just after it. */
  onEvent<Name extends keyof MoteEvents>(name: Name, event: MoteEvents[Name], queue?: QueueEntry[]): void;
  /** If `traced`: to be called with each `send` and `reply`, so that the application's geocasts can be replayed. */
  onSend?(attempt: SendAttempt): void;
  /** To be called with each line that the application prints. */
  onPrint?(text: string): void;
  /** To be called if the mote fails in a way that the testbed did not ask for. The run ends with this error. */
  onFailure(error: Error): void;
}

/** What a mote has used of its chip since power-on. */
export interface MoteResources {
  peakVariables: number;
  /** What the interpreter has in all. */
  totalVariables?: number;
  peakStackBytes: number;
  longestJobMs: number;
  /** The share of the time that the processor was busy. */
  load: number;
  /** Every flag that the interpreter has raised, as `E.getErrorFlags()` names them. */
  errorFlags: string[];
}

/** What a radio draws, by its data sheet. */
export interface RadioCurrents {
  chip: string;
  sendMa: number;
  listenMa: number;
  /** A BLE advert goes out on three channels, for which the medium carries one packet. Default 1. */
  channels?: number;
}

/** A powered mote. A reboot is `stop`, then a new `start` with the next boot count. */
export interface RunningMote {
  send(region: AnyRegion, payload: string, options?: SendOptions): Promise<SendResult>;
  status(): Promise<MoteStatus>;
  /** Changes where the mote believes that it is. The testbed sees to who hears it. */
  moveTo?(position: Point): Promise<void>;
  /** Asked for each report, and just before `stop`. It must answer after a failure too. */
  resources?(): MoteResources;
  /** Must fall silent at once, and may finish cleaning up later. */
  stop(): Promise<void>;
}

/** One way to run the firmware: in Node, in an Espruino process, or on a board. Kinds mix in one testbed. */
export interface MoteKind {
  /** If any mote of a testbed needs real time, the whole testbed runs in it. */
  readonly realTime: boolean;
  /** The shortest frame time that this kind can keep. A testbed uses the longest among its motes. */
  readonly frameMs: number;
  /** Whether a test can set and read its motes' pins. */
  readonly hasPins?: boolean;
  /** Left out by a kind on the mock radio. */
  currents?(context: MoteContext): RadioCurrents;
  /** Set by a kind on the mock radio: what it takes to make the same motes with a real driver. */
  readonly onMockRadio?: { motes: 'virtual' | 'espruino'; app?: Application | string };
  /** Set by a kind that cannot use the mock radio. A testbed runs what this gives in place of each of its kinds. */
  companionFor?(other: MoteKind): MoteKind;
  start(context: MoteContext): Promise<RunningMote>;
}
