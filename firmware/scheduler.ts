import type { Context } from './context';
import { addressBytesOf, isForOthers } from './link/frame';
import type { Retries } from './link/retries';
import type { SendQueue } from './link/send-queue';
import type { Transmitter } from './link/transmitter';
import type { BeaconSender } from './neighbours/beacon-sender';
import type { NeighbourTable } from './neighbours/table';
import type { MoteParts } from './parts';
import type { Radio } from './radios/radio';

/**
 * Joins the protocol to the radio and to one timer. Each job does one thing and starts from an empty stack, since a
 * small chip has room for only a few nested calls. It sets `context.wakeBy`, and returns how to stop it.
 */
export function createScheduler(
  context: Context,
  parts: MoteParts,
  table: NeighbourTable,
  queue: SendQueue,
  retries: Retries,
  beacons: BeaconSender,
  transmitter: Transmitter,
  onLinkFrame: (frame: string) => void,
  onBeacon: (frame: string) => void,
): () => void {
  const platform = parts.platform;
  const radio = parts.radio;
  const idLowByte = String.fromCharCode(context.id & 0xff);
  let timer: unknown;
  /** 0 from the timer's firing to the end of its job or its turn on the radio, and once stopped. */
  let wakeAt = Infinity;
  let sentAt = 0;

  function setTimer(time: number): void {
    wakeAt = time;
    if (timer !== undefined) platform.stopTimer(timer);
    timer = undefined;
    if (time < Infinity && !context.isStopped) {
      timer = platform.startTimer(runJob, time > context.now ? Math.ceil(time - context.now) * context.tickMs : 0);
    }
  }

  function runJob(): void {
    timer = undefined;
    wakeAt = 0;
    context.readClock();
    const now = context.now;
    const first = queue.earliest();
    const isDue = first && first.dueAt <= now;
    if (table.isReviewing || table.reviewAt <= now) {
      if (table.reviewSome()) {
        beacons.announceNews();
        if (context.tree) context.defer(context.tree.review, undefined);
      }
    } else {
      if (isDue && (first.tries || !retries.isSendable(first))) retries.review(first);
      if (isDue || beacons.beaconAt <= now || transmitter.repliesDueAt <= now) {
        if (!context.isStopped) return radio.requestTurn(takeTurn, planNextJob);
      }
    }
    planNextJob();
  }

  function takeTurn(): string | undefined {
    context.readClock();
    let frame: string | undefined;
    // Neighbours tell the order of frames by their clocks, so no two may share a tick.
    if (context.now > sentAt) {
      frame =
        beacons.beaconAt <= context.now ? beacons.compose(retries.latestBundleNumber) : transmitter.nextLinkFrame();
    }
    if (frame) sentAt = context.now;
    else planNextJob();
    return frame;
  }

  function planNextJob(): void {
    context.readClock();
    const first = queue.earliest();
    const dueAt = Math.min(beacons.beaconAt, table.reviewAt, transmitter.repliesDueAt, first ? first.dueAt : Infinity);
    setTimer(table.isReviewing ? context.now : dueAt > sentAt ? dueAt : sentAt + 1);
  }

  context.wakeBy = (time) => {
    if (time < wakeAt) setTimer(time);
  };

  // Kept on the radio, so that the host's instruments can listen in on a running mote.
  radio.listen(
    ((radio as Radio & { listener: unknown }).listener = (frame: string) => {
      const addressBytes = addressBytesOf(frame);
      if (!addressBytes) context.defer(onBeacon, frame);
      else if (!isForOthers(frame, addressBytes, idLowByte)) context.defer(onLinkFrame, frame);
    }),
  );

  return () => {
    context.isStopped = true;
    setTimer(0);
    radio.close();
  };
}
