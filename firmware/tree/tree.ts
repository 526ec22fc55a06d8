import type { NetworkSettings } from '../api';
import type { Context } from '../context';
import type { Grid } from '../geometry/grid';
import { wholeInRange } from '../in-range';
import { MAX_ID } from '../limits';
import type { SendQueue } from '../link/send-queue';
import type { BeaconSender } from '../neighbours/beacon-sender';
import type { Records } from '../neighbours/records';
import type { NeighbourTable } from '../neighbours/table';
import type { Platform } from '../platform';
import type { Deliver } from '../routing/delivery';
import { kindOf } from '../routing/message';
import type { Router } from '../routing/router';
import { createChildren } from './children';
import { createForwarding } from './forwarding';
import type { Tree } from './hooks';
import { isTreeMessage, treeKindOf } from './key';
import { createLinkCosts } from './link-costs';
import { createPlace } from './place';
import { createReceipts } from './receipts';
import { statusOf } from './status';

/** The optional part: a spanning tree in which each mote knows the box round each child's subtree. */
export function tree(
  setting: NetworkSettings['tree'],
  context: Context,
  platform: Platform,
  grid: Grid,
  records: Records,
  table: NeighbourTable,
  beacons: BeaconSender,
  queue: SendQueue,
  router: Router,
  deliver: Deliver,
): void {
  const isRoot = !!setting && wholeInRange('tree root', setting.root, 1, MAX_ID) === context.id;
  const links = createLinkCosts(context, records);
  const children = createChildren(context, records, table, beacons);
  const place = createPlace(context, records, table, beacons, children, links, isRoot);
  const receipts = createReceipts(context, platform, queue);
  const forwarding = createForwarding(context, table, queue, router, deliver, children, place, receipts);
  const hooks = context.tree as Tree;

  hooks.hear = (slot, beacon, missed, isNew) => {
    links.hear(slot, beacon, missed, isNew);
    children.hear(slot, beacon);
    place.hear(slot, beacon);
  };
  hooks.review = () => place.review();
  hooks.extension = () => {
    context.defer(hooks.review, undefined);
    return place.extension();
  };

  hooks.send = (words, route, payload, wantsReceipt) => forwarding.send(words, route, payload, wantsReceipt);
  hooks.carries = (key, message) => isTreeMessage(key, message);
  hooks.handle = (message, key, area, payload, age, rivals) =>
    forwarding.handle(message, key, area, payload, age, rivals);
  hooks.giveUp = (bundle, messages, payload) => forwarding.giveUp(bundle, messages, payload);
  hooks.awaitReceipts = (bundle) => receipts.tidy(bundle as never);
  hooks.noteAnchor = (anchor) => forwarding.noteAnchor(anchor);

  hooks.kindOf = (key, message, isParked) => {
    if (!isTreeMessage(key, message)) return kindOf(message);
    return isParked ? 'receipt' : treeKindOf(context.toWords(key), message, context.id);
  };
  hooks.status = () => statusOf(context, grid, children, place);
}
