// @keep-property-names
// What the host and its agent on a board say to each other. Events are arrays, since a console may run at 9600 baud.
import type { AnyRegion, Delivery, MessageKind, MoteSettings, Outcome, Receipt, SendOptions, SendResult } from '../api';

export type PackedQueueEntry = [source: number, serial: number, to: number, kind: MessageKind, parked: boolean];

/** These are numbered, and kept until the host has them, because a lost one would change a result. */
export type KeptEvent =
  [type: 'delivery', number: number, delivery: Delivery] | [type: 'receipt', number: number, receipt: Receipt];

export type AgentEvent =
  | KeptEvent
  | [type: 'frame', base64: string]
  | [
      type: 'decision',
      source: number,
      serial: number,
      outcome: Outcome,
      messages: [peer: number, kind: MessageKind][],
      queue: PackedQueueEntry[],
    ]
  | [type: 'send', source: number, serial: number, region: AnyRegion, payload: string, options: SendOptions]
  | [type: 'conflict', id: number]
  | [type: 'error', text: string];

export interface Agent {
  /** Starts reporting. The agent ends by itself if it is not polled for `leaseMs`. */
  watch(leaseMs: number): void;
  /** Turns the costly `decision` events on or off. */
  trace(on: boolean): void;
  /** Gives the kept events after the one with this number. */
  poll(lastKept: number): KeptEvent[];
  send(region: AnyRegion, payload: string, options: SendOptions): SendResult;
  /** Stops the mote until `takeOver` or `end`. */
  silence(): void;
  /** Restarts a silenced mote on the host's medium. */
  takeOver(frameMs: number, settings: MoteSettings, key: string, backbone: boolean): void;
  /** Each frame comes after a byte that gives its length. */
  receive(frames: string): void;
  /** Leaves the board as it was found, on its own radio. */
  end(): void;
}
