import type { Mote, MoteSettings, NeighbourInfo, QueueEntry } from './api';
import { gridOf } from './geometry/grid';
import { coincide } from './geometry/point';
import { createBeaconReceiver } from './neighbours/beacon-receiver';
import { createBeaconSender } from './neighbours/beacon-sender';
import { createContext } from './context';
import { createFreshness } from './link/freshness';
import { identify } from './link/geocast-key';
import { createNeighbourTable } from './neighbours/table';
import { createReceiver } from './link/receiver';
import { createRecords, IS_LINKED, IS_PLANAR } from './neighbours/records';
import { createRetries } from './link/retries';
import { createRouter } from './routing/router';
import { createScheduler } from './link/scheduler';
import { createSeal } from './link/authenticator';
import { createSendQueue } from './link/send-queue';
import { createTransmitter } from './link/transmitter';
import type { MoteParts } from './parts';
import { kindOf, PEER_BITS } from './routing/message';
import { createSource } from './source';

/** Starts routing. It throws, and leaves the radio alone, if a setting is past its limit. */
export function startMote(settings: MoteSettings, parts: MoteParts): Mote {
  const context = createContext(settings, parts);
  const grid = gridOf(settings);
  if (settings.position) grid.snap(settings.position);

  const seal = createSeal(context, parts);
  const records = createRecords(context.maxNeighbours);
  const freshness = createFreshness(context, records);
  const table = createNeighbourTable(context, records);
  const beacons = createBeaconSender(context, records, table);
  const queue = createSendQueue(context);
  const router = createRouter(context, records, table, queue);
  const retries = createRetries(context, records, queue, router);
  const transmitter = createTransmitter(context, table, queue, beacons, retries, seal);
  const onLinkFrame = createReceiver(context, records, freshness, router, retries, transmitter, seal);
  const onBeacon = createBeaconReceiver(context, records, table, freshness, beacons, transmitter, seal);
  const send = createSource(context, grid, table, queue, router);
  const stop = createScheduler(context, parts, beacons, transmitter, onLinkFrame, onBeacon);

  const mote: Mote = {
    settings,
    counters: context.counters,
    send,
    stop,

    on(name, listener) {
      context.listeners[name] = (context.listeners[name] ?? []).concat([listener]);
    },

    queue() {
      const entries: QueueEntry[] = [];
      for (const bundle of queue.bundles) {
        bundle.waiting.concat(bundle.resting).forEach((message, index) => {
          const entry = { to: message & PEER_BITS, kind: kindOf(message), parked: index >= bundle.waiting.length };
          entries.push(identify(context.toWords(bundle.mateKey), entry));
        });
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

    position: () => (table.view.x ? grid.toMetres(table.view) : undefined),

    moveTo(position) {
      const snapped = grid.snap(position);
      if (coincide(table.view, snapped)) return;
      Object.assign(table.view, snapped);
      context.readClock();
      beacons.restartLinks(0, context.maxNeighbours);
      table.standingChangedAt = context.now;
      beacons.announce();
    },
  };
  if (settings.position) mote.moveTo(settings.position);
  return mote;
}
