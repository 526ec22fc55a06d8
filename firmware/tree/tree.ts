import type { Rectangle, TreeStatus } from '../api';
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
import { BOX, STATEMENT_WORDS } from './extension';
import { createForwarding } from './forwarding';
import type { Tree } from './hooks';
import { isTreeMessage, treeKindOf } from './key';
import { ROOT_RANK } from './limits';
import { createLinkCosts } from './link-costs';
import { createPlace } from './place';
import { createReceipts } from './receipts';

/** The optional part: a spanning tree in which each mote knows the box round each child's subtree. */
export function tree(
  root: number,
  context: Context,
  platform: Platform,
  grid: Grid,
  records: Records,
  table: NeighbourTable,
  beacons: BeaconSender,
  queue: SendQueue,
  router: Router,
  deliver: Deliver,
): Tree {
  const isRoot = wholeInRange('tree root', root, 1, MAX_ID) === context.id;
  const links = createLinkCosts(context, records);
  const children = createChildren(context, records, table);
  const place = createPlace(context, records, table, beacons, children, links, isRoot);
  const receipts = createReceipts(context, platform, queue);
  const forwarding = createForwarding(context, table, queue, router, deliver, children, place, receipts);

  function rectangleAt(words: ArrayLike<number>, at: number): Rectangle {
    const southWest = grid.toMetres({ x: words[at], y: words[at + 1] });
    const northEast = grid.toMetres({ x: words[at + 2], y: words[at + 3] });
    return { x1: southWest.x, y1: southWest.y, x2: northEast.x, y2: northEast.y };
  }

  return {
    send: forwarding.send,
    handle: forwarding.handle,
    giveUp: forwarding.giveUp,
    review: place.review,
    awaitReceipts: receipts.tidy,
    noteAnchor: forwarding.noteAnchor,
    carries: isTreeMessage,

    hear(slot, beacon, missed, isNew) {
      links.hear(slot, beacon, missed, isNew);
      children.hear(slot, beacon);
      place.hearEpoch(slot);
    },

    extension() {
      context.defer(place.review, undefined);
      const words = place.nextStatement();
      links.addLosses(words, table.ownList);
      return words;
    },

    kindOf(key, message, isParked) {
      if (!isTreeMessage(key, message)) return kindOf(message);
      return isParked ? 'receipt' : treeKindOf(context.toWords(key), message, context.id);
    },

    status() {
      context.readClock();
      const status: TreeStatus = { children: [], box: rectangleAt(place.box, 0) };
      if (place.parent) status.parent = place.parent;
      if (place.rank) status.depth = place.rank - ROOT_RANK;
      if (context.now <= children.holeUntil) status.hole = rectangleAt(children.hole, 0);
      let at = BOX;
      for (const id of children.childIds) {
        if (id) status.children.push({ id, box: rectangleAt(children.statements, at) });
        at += STATEMENT_WORDS;
      }
      return status;
    },
  };
}
