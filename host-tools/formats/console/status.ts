import type { Counters, MoteSettings, NeighbourInfo, Point, QueueEntry, TreeStatus } from '../../../firmware/api';
import type { PackedQueueEntry } from '../../../firmware/espruino/agent-api';
import type { Handle } from '../../../firmware/espruino/handle';

export interface MoteStatus {
  position?: Point;
  neighbours: NeighbourInfo[];
  queue: QueueEntry[];
  counters: Counters;
  /** In a network that has a tree. */
  tree?: TreeStatus;
  /** `process.memory()` of a mote that runs on Espruino. */
  memory?: { usage: number; total: number };
}

/** All that a board can tell. Without `settings`, its mote has not started, and `faults` says why. */
export interface BoardStatus extends MoteStatus {
  image: Pick<Handle, 'version' | 'board' | 'radio'>;
  frameVersion: number;
  faults: Handle['faults'];
  settings?: MoteSettings;
  /** Absent on a mote without GPS. */
  fix?: boolean;
  frameMs?: number;
  /** On a rehearsal's stand-in: how many times faster than the host's its time runs. */
  speed?: number;
  /** Bundles in the send queue. */
  depth: number;
  memory: { usage: number; total: number };
}

type PackedNeighbour = [id: number, x: number, y: number, linked: boolean, planar: boolean];

export interface PackedStatus extends Pick<
  BoardStatus,
  'faults' | 'fix' | 'frameMs' | 'frameVersion' | 'speed' | 'tree'
> {
  memory: [usage: number, total: number];
  image: [version: string, board: string, radio: string];
  mote?: [MoteSettings, Point | null, Counters, number, PackedNeighbour[], PackedQueueEntry[]];
}

/** Needs no agent, and changes nothing on the mote. Its value is a `PackedStatus`, or nothing without an image. */
export const STATUS_EXPRESSION =
  '((g,p)=>g&&{memory:[p.usage,p.total],image:[g.version,g.board,g.radio],faults:g.faults,frameVersion:g.frameVersion||1,' +
  'fix:g.gps&&g.gps.fix,frameMs:g.driver&&g.driver.frameMs,speed:global.$speed,' +
  'tree:g.mote&&g.mote.tree&&g.mote.tree(),' +
  'mote:(m=>m&&[m.settings,m.position(),m.counters,m.depth(),' +
  'm.neighbours().map(n=>[n.id,n.x,n.y,n.linked,n.planar]),' +
  'm.queue().map(e=>[e.source,e.serial,e.to,e.kind,e.parked])])(g.mote)})(global.geocast,process.memory())';

export function unpackQueue(entries: PackedQueueEntry[]): QueueEntry[] {
  return entries.map(([source, serial, to, kind, parked]) => ({ source, serial, to, kind, parked: Boolean(parked) }));
}

export function unpackStatus({ memory: [usage, total], image, mote, ...rest }: PackedStatus): BoardStatus {
  const [version, board, radio] = image;
  const [settings, position, counters = {}, depth = 0, neighbours = [], queue = []] = mote ?? [];
  return {
    ...rest,
    image: { version, board, radio },
    settings,
    position: position ?? undefined,
    neighbours: neighbours.map(([id, x, y, linked, planar]) => ({ id, x, y, linked: !!linked, planar: !!planar })),
    depth,
    queue: unpackQueue(queue),
    counters,
    memory: { usage, total },
  };
}
