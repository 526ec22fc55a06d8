import type { MessageKind, Outcome, Point, TreeStatus } from '../api';
import type { Area } from '../geometry/area';
import type { Words } from '../platform';
import type { Message } from '../routing/message';
import type { Route } from '../routing/route';

/** A bundle of the send queue. Its full type, like those of the part's arguments, depends on this file. */
interface Queued {
  mateKey: string;
}

export type TreePart = (...core: never[]) => void;

/**
 * Where the core calls on the tree of a running mote. docs/tree.md has the rules. The part assigns each function to an
 * object that the core made, which lets the build turn them into plain calls.
 */
export interface Tree {
  /** Takes a fresh beacon, once the neighbour's list is in its record. */
  hear(slot: number, beacon: Words, missed: number, isNew: boolean): void;
  /** A job of its own, after a review of the table. */
  review(): void;
  /** For the next beacon. */
  extension(): number[];

  /** `key` is the words of an SF+SPG+G geocast's, without the anchor. Returns false if there is no room. */
  send(key: number[], route: Route, payload: string, wantsReceipt: boolean | undefined): boolean;
  carries(key: string, message: Message): boolean;
  /** For a tree message that has passed the link's age rule. It changes nothing if it returns a refusal. */
  handle(message: Message, key: string, area: Area, payload: string, age: number, rivals: number): Outcome | void;
  /** For tree messages that have just left the bundle, unanswered or refused. */
  giveUp(bundle: Queued, messages: Message[], payload: string): void;
  /** In place of the queue's own tidying, for a bundle with `receiptFor` that has nothing waiting. */
  awaitReceipts(bundle: Queued): void;
  /** After each step of a face algorithm. */
  noteAnchor(anchor: Point): void;

  /** For any message. A parked one of the tree's stands for the receipt that it awaits. */
  kindOf(key: string, message: Message, isParked?: boolean): MessageKind;
  status(): TreeStatus;
}
