import type { Site } from '../../formats/layout/types';
import { countUpTo, type EventIndex, type EventOf, type Recording } from './recording';

export type Link = [Site, Site];

/** The links as the motes themselves saw them at one moment. */
export interface Network {
  neighbours: ReadonlyMap<string, EventOf<'neighbours'>>;
  off: ReadonlySet<string>;
  /** Those that are not planar. */
  radioLinks: Link[];
  planarLinks: Link[];
}

const latest = new WeakMap<Recording, { changes: number; network: Network }>();

function linksOf(recording: Recording, neighbours: Network['neighbours'], off: Network['off']): [Link[], Link[]] {
  const radioLinks: Link[] = [];
  const planarLinks: Link[] = [];
  for (const [id, { linked, planar }] of neighbours) {
    const site = recording.sites.get(id);
    for (const peerId of linked) {
      const peer = recording.sites.get(peerId);
      if (!site || !peer || off.has(peerId)) continue;
      const peerView = neighbours.get(peerId);
      if (peerId < id && peerView?.linked.includes(id)) continue;
      (planar.includes(peerId) || peerView?.planar.includes(id) ? planarLinks : radioLinks).push([site, peer]);
    }
  }
  return [radioLinks, planarLinks];
}

/** Gives the same object for as long as the network is the same, so that a caller can keep its drawing. */
export function networkAt(recording: Recording, upTo: EventIndex): Network {
  const changes = countUpTo(recording.networkChanges, upTo, (index) => index);
  const known = latest.get(recording);
  if (known?.changes === changes) return known.network;
  const neighbours = new Map<string, EventOf<'neighbours'>>();
  const off = new Set<string>();
  for (const index of recording.networkChanges.slice(0, changes)) {
    const event = recording.events[index];
    if (event.type === 'neighbours') neighbours.set(event.mote, event);
    if (event.type !== 'power') continue;
    neighbours.delete(event.mote);
    if (event.on) off.delete(event.mote);
    else off.add(event.mote);
  }
  const [radioLinks, planarLinks] = linksOf(recording, neighbours, off);
  const network = { neighbours, off, radioLinks, planarLinks };
  latest.set(recording, { changes, network });
  return network;
}

export function connectedTo({ neighbours, off }: Network, source: string): Set<string> {
  const found = new Set([source]);
  for (const id of found) for (const peer of neighbours.get(id)?.linked ?? []) if (!off.has(peer)) found.add(peer);
  return found;
}
