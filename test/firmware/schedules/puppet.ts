import { IS_RESTARTING } from '../../../firmware/neighbours/records';
import { BOX, RANK, STATEMENT_WORDS } from '../../../firmware/tree/extension';
import { nodePlatform, toBytes, toWords } from '../../../host-tools/simulation/node-platform';
import { loadFirmware } from './patched-firmware';

const FRAME_MS = 4;
/** When the geocast starts, in ticks. */
export const SEND_AT = 1000;

const EXPOSED = 'context, records, table, beacons, queue, retries, transmitter, authenticator';

/** The firmware with its parts laid open and few enough tries that parking is within a search's reach. */
export function puppetFirmware(tries, mutations) {
  return loadFirmware([
    ['mote', 'const mote: Mote = {', `parts.expose({ ${EXPOSED} }); $&`],
    ['link/transmitter', 'repliesDueAt: Infinity,', 'replies: () => replies, $&'],
    ['link/send-queue', 'const queue: SendQueue = {', '$& fold,'],
    ['limits', /MAX_TRIES = \d+/, `MAX_TRIES = ${tries}`],
    ['limits', /BYPASS_TRIES = \d+/, 'BYPASS_TRIES = 1'],
    ['limits', /REPLY_DELAY = \d+/, 'REPLY_DELAY = 0'],
    ['limits', /REPLY_DELAY_PER_MESSAGE = \d+/, 'REPLY_DELAY_PER_MESSAGE = 0'],
    ['limits', /RETRY_DELAY = \d+/, 'RETRY_DELAY = 10000'],
    ['limits', /SUSPECT_TRIES = \d+/, 'SUSPECT_TRIES = 1'],
    ['tree/tree', 'const hooks =', 'platform.expose({ place, children }); $&'],
    ['tree/receipts', 'platform.startTimer(', '((emit) => emit())('],
    ['tree/forwarding', 'twinStepAt = context.now', 'context.twinStepAt = $&'],
    ...mutations,
  ]);
}

/** A mote whose timers never fire: the search decides when it sends, and when a retry is due. Time is in ticks. */
export class Puppet {
  time = 0;
  /** The application's deliveries that were not flagged, over all boots. */
  deliveries = 0;
  receipts = [];

  constructor(firmware, id, position, boot, root) {
    Object.assign(this, { firmware, id, position, root });
    this.boot(boot);
  }

  boot(boot) {
    const nothing = () => {};
    const clock = { now: () => this.time, after: () => ({ cancel: nothing }) };
    const listen = (onFrame) => (this.hear = onFrame);
    const expose = (parts) => Object.assign(this, parts);
    const tree = this.root && { root: this.root };
    this.mote = this.firmware.startMote(
      { id: this.id, boot, position: this.position, unitMetres: 1, maxNeighbours: 6, tree },
      {
        platform: { ...nodePlatform(clock, () => 0), expose },
        radio: { frameMs: FRAME_MS, listen, requestTurn: nothing, close: nothing },
        tree: this.firmware.tree,
        expose,
      },
    );
    this.mote.on('delivery', ({ maybeRepeat }) => (this.deliveries += maybeRepeat ? 0 : 1));
    this.mote.on('receipt', ({ delivered, complete }) => this.receipts.push({ delivered, complete }));
  }

  review() {
    this.context.readClock();
    while (!this.table.reviewSome());
    this.context.tree?.review();
  }

  /** As if its links had held still for long enough. */
  finishStarting() {
    this.beacons.startingSince = 0;
    if (this.place?.rank) this.place.forming = 0;
  }

  /** As an earlier geocast that ran out of tries would. */
  suspect(id) {
    this.records.peers[this.records.ids.indexOf(id)].isSuspect = 1;
  }

  /** Takes this place in the tree, as stale beacons could make it, and takes every other neighbour for a child. */
  believe(parent, rank) {
    const { statements, childIds } = this.children;
    this.records.peers[this.records.ids.indexOf(parent)].isSuspect = 0;
    this.records.peers.forEach(({ id }, slot) => {
      childIds[slot] = id === parent ? 0 : id;
      statements[STATEMENT_WORDS * slot + RANK] = rank - 1;
      statements.set([1, 1, 0xffff, 0xffff], STATEMENT_WORDS * slot + BOX);
    });
    this.review();
    if (this.place.parent !== parent || this.place.rank !== rank) throw new Error('it took another place');
  }

  beacon() {
    this.review();
    return this.beacons.compose(this.retries.latestBundleNumber);
  }

  /** Offers the radio, after making the retry of one bundle due if `overdue` is its index. */
  turn(overdue) {
    this.time++;
    this.context.readClock();
    if (overdue !== undefined) {
      this.queue.bundles[overdue].dueAt = 0;
      this.retries.review(this.queue.bundles[overdue]);
    }
    const frame = this.transmitter.nextLinkFrame();
    if (frame === undefined) this.time--;
    return frame;
  }

  /** As a queue that other geocasts have filled would. */
  fold(index) {
    this.queue.fold(this.queue.bundles[index]);
  }

  /**
   * Hears a frame whose clock and age are set as if it had just been sent or, if `isOvertaken`, as if it had been sent
   * just before the sender's latest. Only the order of frames then matters, which keeps the states few.
   */
  hearRestamped({ bytes, boot }, isOvertaken) {
    const words = toWords(bytes);
    const clock = isOvertaken
      ? this.records.lastClocks[this.records.ids.indexOf(words[1] & 0x3fff)] - 1
      : ++this.time + 1;
    const ageAt = 3 + (words[2] >> 9);
    words[2] |= clock & 0x1ff;
    if (ageAt < words.length) words[ageAt] = this.time - SEND_AT;
    this.hear(this.authenticator.tagged(toBytes(words), boot, clock));
  }

  /** The bundles that are waiting for a reply or for receipts. */
  unanswered() {
    return this.bundlesWhere(({ tries, waiting, receiptFor }) => (waiting.length > 0 ? tries > 0 : receiptFor));
  }

  foldable() {
    return this.bundlesWhere(({ waiting, receiptFor }) => waiting.length === 0 && !receiptFor);
  }

  bundlesWhere(isWanted) {
    return this.queue.bundles.flatMap((bundle, index) => (isWanted(bundle) ? [index] : []));
  }

  /** Its counters' names, and `keptLink` while it holds on to a neighbour that has restarted. */
  rulesUsed() {
    const hasKeptLink = this.records.flags.some((flags) => flags & IS_RESTARTING);
    return [...Object.keys(this.mote.counters), ...(hasKeptLink ? ['keptLink'] : [])];
  }

  /** All that the mote's future depends on, but for the readings of clocks. */
  fingerprint() {
    const { ids, flags, windowTops, windows } = this.records;
    const bundles = this.queue.bundles.map(({ mateKey, waiting, parked, tries, bundleNumber }) => {
      return [mateKey, waiting.toSorted(), parked.toSorted(), waiting.length > 0 && [tries, tries && bundleNumber]];
    });
    const link = [this.transmitter.replies().toSorted(), this.retries.latestBundleNumber];
    const table = [ids, flags, windowTops, windows].map((column) => column.join());
    const { watermarks, answeredAt, peers } = this.records;
    const sinceSent = [watermarks, answeredAt].map((times) => Array.from(times, (time) => +(time > SEND_AT)).join(''));
    const suspects = peers.map(({ isSuspect }) => +!!isSuspect).join('');
    const tree = this.root && this.treeFingerprint();
    return JSON.stringify([sinceSent, suspects, this.context.boot, this.deliveries, bundles, link, table, tree]);
  }

  treeFingerprint() {
    const { parent, rank, changedAt, forming } = this.place;
    const awaited = this.queue.bundles.map(({ receiptFor, deliveries, doubts, hasFailedOver }) => {
      return [receiptFor && [receiptFor, deliveries, doubts], hasFailedOver];
    });
    const { childIds, holeUntil } = this.children;
    const place = [parent, rank, changedAt > SEND_AT, forming, childIds.join(), holeUntil > this.context.now];
    return [place, awaited, this.receipts, this.mote.counters.failedOver, this.context.twinStepAt > 0];
  }
}

/** A frame without its clock, age and tag, which `hearRestamped` puts back. Its payload must have an even length. */
export function unstamped(frame) {
  const words = toWords(frame.slice(0, -4));
  const ageAt = 3 + (words[2] >> 9);
  words[2] &= ~0x1ff;
  if (ageAt < words.length) words[ageAt] = 0;
  return toBytes(words);
}
