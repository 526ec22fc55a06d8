import { type BeaconSummary, isBeacon, type LinkFrame, readBeacon, readLinkFrame } from './frames';
import type { Traffic } from './report';

/** Listens to every frame that a testbed's motes send. It tells when things have settled without asking each mote. */
export class Watcher {
  readonly data: Traffic = { frames: 0, bytes: 0 };
  readonly beacons: Traffic = { frames: 0, bytes: 0 };
  lastDataMs = 0;
  lastChangeMs = 0;
  lastAgeFrames = 0;
  /** The firmware's ids of the motes that may hold something in their queues. */
  readonly involved = new Set<number>();
  private readonly lastBeacons = new Map<number, BeaconSummary & { repeats: number }>();

  /** Returns the frame's contents unless it is a beacon. */
  onFrame(sender: number, frame: string, nowMs: number): LinkFrame | undefined {
    const traffic = isBeacon(frame) ? this.beacons : this.data;
    traffic.frames++;
    traffic.bytes += frame.length;
    if (traffic === this.beacons) {
      this.onBeacon(sender, readBeacon(frame), nowMs);
      return undefined;
    }
    const contents = readLinkFrame(frame);
    this.lastDataMs = nowMs;
    this.lastAgeFrames = contents.geocast?.ageFrames ?? this.lastAgeFrames;
    this.involved.add(sender);
    for (const { peer } of contents.messages) this.involved.add(peer);
    return contents;
  }

  onPowerChange(mote: number, nowMs: number): void {
    this.lastBeacons.delete(mote);
    this.lastChangeMs = nowMs;
  }

  /** How many beacons in a row have said the same about this mote's links. It is 0 until the mote may send. */
  steadyBeacons(mote: number): number {
    const last = this.lastBeacons.get(mote);
    return last && !last.isStarting ? last.repeats : 0;
  }

  private onBeacon(sender: number, beacon: BeaconSummary, nowMs: number): void {
    const last = this.lastBeacons.get(sender);
    if (last?.linkStates === beacon.linkStates) {
      last.isStarting = beacon.isStarting;
      last.repeats++;
    } else {
      this.lastBeacons.set(sender, { ...beacon, repeats: 1 });
      this.lastChangeMs = nowMs;
    }
  }
}
