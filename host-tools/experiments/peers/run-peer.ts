import type { Point } from '../../../firmware/api';
import type { Radio } from '../../../firmware/radios/radio';
import { VirtualClock } from '../../simulation/clock';
import { Medium, type MediumFaults } from '../../simulation/medium';
import { mockRadio } from '../../simulation/mock-radio';
import { toBytes, toWords } from '../../simulation/node-platform';
import type { Random } from '../../simulation/random';
import type { Traffic } from '../../simulation/report';
import type { Topology } from '../../simulation/topology';
import { ACK_BYTES, type Peer, type PeerContext, type PeerFrame } from './peer';

/** The network that the firmware's motes ran on. */
export interface Arena {
  sites: readonly Point[];
  topology: Topology;
  goodLinks: readonly (readonly number[])[];
  range: number;
  faults: MediumFaults;
  frameMs: number;
}

export interface Errand {
  source: number;
  regionCentre: Point;
  inRegion: ReadonlySet<number>;
  payloadBytes: number;
}

export interface Outcome extends Traffic {
  delivered: number[];
  /** Until the last delivery. */
  latencyMs: number;
  /** What the motes still hold about the geocast once it is over: entries, in all. */
  remembered: number;
}

const NOBODY = 0xffff;

function encode({ from, to = NOBODY, isAck }: PeerFrame, bytes: number): string {
  return toBytes([from, to, Number(Boolean(isAck))]).padEnd(isAck ? ACK_BYTES : bytes, '\0');
}

function decode(packet: string): PeerFrame {
  const [from, to, isAck] = toWords(packet.slice(0, 6));
  return { from, to: to === NOBODY ? undefined : to, isAck: isAck > 0 };
}

/** A radio gives one turn at a time. */
function takingTurns(radio: Radio, toPacket: (frame: PeerFrame) => string): PeerContext['transmit'] {
  const turns: (() => void)[] = [];
  function endTurn(): void {
    turns.shift();
    turns[0]?.();
  }
  return (make, onSent) => {
    const take = (): string | undefined => {
      const frame = make();
      if (!frame) endTurn();
      return frame && toPacket(frame);
    };
    const done = (): void => {
      endTurn();
      onSent?.();
    };
    if (turns.push(() => radio.requestTurn(take, done)) === 1) turns[0]();
  };
}

/** One geocast by a peer, on the testbed's medium and mock radio, until the air is silent. */
export function runPeer(peer: Peer, arena: Arena, errand: Errand, random: Random): Outcome {
  const { sites, range, frameMs } = arena;
  const clock = new VirtualClock();
  const medium = new Medium(arena.topology, clock, random, arena.faults);
  const outcome: Outcome = { frames: 0, bytes: 0, delivered: [], latencyMs: 0, remembered: 0 };

  function toPacket(frame: PeerFrame): string {
    const packet = encode(frame, peer.overheadBytes + errand.payloadBytes);
    outcome.frames++;
    outcome.bytes += packet.length;
    return packet;
  }

  const motes = sites.map((_, index) => {
    const radio = mockRadio({ antenna: medium.antenna(index), clock, random, frameMs });
    let isCached = false;
    const mote = peer.createMote({
      index,
      sites,
      range,
      random,
      neighbours: arena.goodLinks[index],
      regionCentre: errand.regionCentre,
      isInRegion: (other) => errand.inRegion.has(other),
      after: (frameTimes, callback) => clock.after(frameTimes * frameMs, callback),
      transmit: takingTurns(radio, toPacket),
      remember() {
        if (isCached) return false;
        outcome.remembered++;
        if (errand.inRegion.has(index)) {
          outcome.delivered.push(index);
          outcome.latencyMs = clock.now();
        }
        return (isCached = true);
      },
    });
    radio.listen((packet) => mote.receive(decode(packet)));
    return mote;
  });

  motes[errand.source].start();
  clock.run(Infinity);
  return outcome;
}
