import type { Mote, MoteSettings, NeighbourInfo, QueueEntry } from './api';
import { createContext } from './context';
import { gridOf } from './geometry/grid';
import { coincide } from './geometry/point';
import { createAuthenticator } from './link/authenticator';
import { createFreshness } from './link/freshness';
import { identify } from './link/geocast-key';
import { createReceiver } from './link/receiver';
import { createRetries } from './link/retries';
import { createSendQueue } from './link/send-queue';
import { createTransmitter } from './link/transmitter';
import { createBeaconReceiver } from './neighbours/beacon-receiver';
import { createBeaconSender } from './neighbours/beacon-sender';
import { createRecords, IS_LINKED, IS_PLANAR } from './neighbours/records';
import { createNeighbourTable } from './neighbours/table';
import type { MoteParts } from './parts';
import { createDelivery } from './routing/delivery';
import { kindOf, PEER_BITS } from './routing/message';
import { createRouter } from './routing/router';
import { createScheduler } from './scheduler';
import { createSource } from './source';
import type { tree } from './tree/tree';

/** Starts routing. It throws, and leaves the radio alone, if a setting is past its limit. */
export function startMote(settings: MoteSettings, parts: MoteParts): Mote {
  const grid = gridOf(settings);
  const context = createContext(settings, parts, grid.unit);
  if (settings.position) grid.snap(settings.position);

  const authenticator = createAuthenticator(context, parts);
  const records = createRecords(context.maxNeighbours);
  const freshness = createFreshness(context, records);
  const table = createNeighbourTable(context, records);
  const view = table.view;
  const beacons = createBeaconSender(context, records, table, authenticator);
  const queue = createSendQueue(context, records);
  const deliver = createDelivery(context, grid, view);
  const router = createRouter(context, records, table, queue, deliver);
  if (parts.tree) {
    (parts.tree as typeof tree)(
      settings.tree,
      context,
      parts.platform,
      grid,
      records,
      table,
      beacons,
      queue,
      router,
      deliver,
    );
  }
  const retries = createRetries(context, records, queue, router);
  const transmitter = createTransmitter(context, queue, beacons, retries, authenticator);
  const onLinkFrame = createReceiver(context, records, freshness, router, retries, transmitter, authenticator);
  const onBeacon = createBeaconReceiver(context, records, table, freshness, beacons, transmitter, authenticator);
  const send = createSource(context, grid, view, beacons, queue, router);
  const stop = createScheduler(context, parts, table, queue, retries, beacons, transmitter, onLinkFrame, onBeacon);

  const mote: Mote = {
    settings,
    counters: context.counters,
    stop,

    send: (region, payload, options) => send(region, payload, options, 0),

    reply(delivery, payload, options) {
      const address = delivery.returnAddress;
      if (!address) throw Error('no returnAddress');
      return send({ x: address.x, y: address.y, radius: 0 }, payload, options, delivery.source);
    },

    on(name, listener) {
      context.listeners[name] = (context.listeners[name] ?? []).concat([listener]);
    },

    queue() {
      const entries: QueueEntry[] = [];
      for (const bundle of queue.bundles) {
        let index = 0;
        for (const message of bundle.waiting.concat(bundle.parked)) {
          const entry = { to: message & PEER_BITS, kind: kindOf(message), parked: index++ >= bundle.waiting.length };
          if (context.tree) entry.kind = context.tree.kindOf(bundle.mateKey, message, entry.parked);
          entries.push(identify(context.toWords(bundle.mateKey), entry));
        }
      }
      return entries;
    },

    depth: () => queue.bundles.length,

    neighbours() {
      const heard: NeighbourInfo[] = [];
      records.peers.forEach((peer, slot) => {
        const flags = records.flags[slot];
        const link = { id: peer.id, linked: (flags & IS_LINKED) > 0, planar: (flags & IS_PLANAR) > 0 };
        if (records.ids[slot]) heard.push(Object.assign(link, grid.toMetres(peer)));
      });
      return heard;
    },

    position: () => (view.x ? grid.toMetres(view) : undefined),

    moveTo(position) {
      const snapped = grid.snap(position);
      if (coincide(view, snapped)) return;
      Object.assign(view, snapped);
      context.readClock();
      // A position is part of every step, so for the age rule a move makes every link a new one.
      for (let slot = 0; slot < records.peers.length; slot++) table.unlink(slot);
      table.ringChangedAt = table.twoHopsChangedAt = context.now;
      beacons.startingSince = beacons.startingSince || context.now;
      context.defer(beacons.announce, 0);
    },
  };
  if (context.tree) mote.tree = context.tree.status;
  if (settings.position) mote.moveTo(settings.position);
  return mote;
}
