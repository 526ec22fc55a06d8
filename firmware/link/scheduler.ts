import type { MoteParts } from '../parts';
import type { BeaconSender } from '../neighbours/beacon-sender';
import type { Context } from '../context';
import { COMMON_BYTES } from './frame';
import type { Transmitter } from './transmitter';

/** Drives a mote from its radio and a single timer. It sets `context.wakeBy`, and returns how to stop it. */
export function createScheduler(
  context: Context,
  parts: MoteParts,
  beacons: BeaconSender,
  transmitter: Transmitter,
  onLinkFrame: (frame: string) => void,
  onBeacon: (frame: string) => void,
): () => void {
  const platform = parts.platform;
  const radio = parts.radio;
  const idLowByte = String.fromCharCode(context.id & 0xff);
  let timer: unknown;
  let wakeAt = Infinity;
  /** From asking for a turn to its end. No timer is set meanwhile. */
  let isInTurn = false;
  let isStopped = false;

  function setTimer(): void {
    if (timer !== undefined) platform.stopTimer(timer);
    timer = undefined;
    if (isInTurn || isStopped || wakeAt === Infinity) return;
    timer = platform.startTimer(beginTurn, wakeAt > context.now ? Math.ceil(wakeAt - context.now) * context.tickMs : 0);
  }

  function beginTurn(): void {
    timer = undefined;
    isInTurn = true;
    // A review is slow, so it must not come between finding the channel clear and sending.
    if (beacons.reviewAt <= wakeAt) {
      context.readClock();
      beacons.reviewNow();
    }
    radio.requestTurn(takeTurn, endTurn);
  }

  function takeTurn(): string | undefined {
    context.readClock();
    wakeAt = Infinity;
    const frame = transmitter.nextFrame();
    if (frame && !isStopped) return frame;
    endTurn();
    return undefined;
  }

  function endTurn(): void {
    isInTurn = false;
    context.readClock();
    setTimer();
  }

  context.wakeBy = (time) => {
    if (time >= wakeAt) return;
    wakeAt = time;
    if (!isInTurn) setTimer();
  };

  radio.listen((frame) => {
    // Most frames are for others. Two native calls show that our id is not among the address words.
    const addressBytes = frame.charCodeAt(COMMON_BYTES - 1) & 0xfe;
    if (addressBytes && (frame.indexOf(idLowByte, COMMON_BYTES) - COMMON_BYTES) >>> 0 >= addressBytes) return;
    context.readClock();
    (addressBytes ? onLinkFrame : onBeacon)(frame);
  });

  return () => {
    isStopped = true;
    setTimer();
    radio.close();
  };
}
