import type { Site } from '../../formats/layout/types';
import { countUpTo, type EventIndex, type EventOf, noteFaults, type Recording } from './recording';

type Position = Pick<Site, 'x' | 'y' | 'z'>;

export type Link = [Site, Site];

/** For each mote that has moved, its last few positions. The last one is where it is. */
export type Tracks = ReadonlyMap<Site, Position[]>;

/** The network at one moment, with the links as the motes themselves saw them. */
export interface Network {
  neighbours: ReadonlyMap<string, EventOf<'neighbours'>>;
  tree: ReadonlyMap<string, EventOf<'tree'>>;
  off: ReadonlySet<string>;
  faults: ReadonlyMap<string, EventOf<'faults'>>;
  tracks: Tracks;
  /** Those that are not planar. */
  radioLinks: Link[];
  planarLinks: Link[];
  /** From child to parent. */
  treeLinks: Link[];
}

const TRACK_POSITIONS = 30;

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

function treeLinksOf({ sites }: Recording, tree: Network['tree'], off: Network['off']): Link[] {
  return [...tree.values()].flatMap(({ mote, parent }): Link[] => {
    const [child, above] = [sites.get(mote), parent === undefined || off.has(parent) ? undefined : sites.get(parent)];
    return child && above ? [[child, above]] : [];
  });
}

/** The host first reads the motes' tables all at once, and applications may have sent before that. */
function firstReadingEnd({ events, networkChanges }: Recording): number {
  const isOfIt = (index: EventIndex): boolean =>
    ['neighbours', 'tree'].includes(events[index].type) && events[index].atMs === events[networkChanges[0]].atMs;
  const end = networkChanges.findIndex((index) => !isOfIt(index));
  return end < 0 ? networkChanges.length : end;
}

/** Gives the same object for as long as the network is the same, so that a caller can keep its drawing. */
export function networkAt(recording: Recording, upTo: EventIndex): Network {
  const changes = countUpTo(recording.networkChanges, upTo, (index) => index) || firstReadingEnd(recording);
  const known = latest.get(recording);
  if (known?.changes === changes) return known.network;
  const neighbours = new Map<string, EventOf<'neighbours'>>();
  const tree = new Map<string, EventOf<'tree'>>();
  const off = new Set<string>();
  const faults = new Map<string, EventOf<'faults'>>();
  const tracks = new Map<Site, Position[]>();
  for (const index of recording.networkChanges.slice(0, changes)) {
    const event = recording.events[index];
    const site = recording.sites.get(event.mote);
    if (event.type === 'neighbours') neighbours.set(event.mote, event);
    if (event.type === 'tree') tree.set(event.mote, event);
    if (event.type === 'faults') noteFaults(faults, event);
    if (event.type === 'move' && site)
      tracks.set(site, [...(tracks.get(site) ?? [site]), event].slice(-TRACK_POSITIONS));
    if (event.type !== 'power') continue;
    neighbours.delete(event.mote);
    tree.delete(event.mote);
    if (event.on) off.delete(event.mote);
    else off.add(event.mote);
  }
  const [radioLinks, planarLinks] = linksOf(recording, neighbours, off);
  const treeLinks = treeLinksOf(recording, tree, off);
  const network = { neighbours, tree, off, faults, tracks, radioLinks, planarLinks, treeLinks };
  latest.set(recording, { changes, network });
  return network;
}

export function positionOf(site: Site, tracks?: Tracks): Position {
  return tracks?.get(site)?.at(-1) ?? site;
}

export function connectedTo({ neighbours, off }: Network, source: string): Set<string> {
  const found = new Set([source]);
  for (const id of found) for (const peer of neighbours.get(id)?.linked ?? []) if (!off.has(peer)) found.add(peer);
  return found;
}
