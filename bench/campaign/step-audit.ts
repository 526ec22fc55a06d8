import type { GeocastId } from '../../firmware/api';
import { identify } from '../../firmware/link/geocast-key';
import { KEY_UP } from '../../firmware/tree/key';
import { isBeacon, readLinkFrame } from '../../host-tools/simulation/frames';

/**
 * Checks promise 3 from one mote's frames alone. A step's messages go into one bundle, so a message that turns up in a
 * second bundle, in this boot or another, shows that the mote took the step again.
 */
export class StepAudit {
  repeatedSteps = 0;
  private readonly bundleByMessage = new Map<string, string>();

  onFrame(boot: number, frame: string): void {
    if (isBeacon(frame)) return;
    const { geocast, messages } = readLinkFrame(frame);
    if (!geocast) return;
    const bundle = `${boot}/${geocast.bundleNumber}`;
    for (const { peer, kind } of messages) {
      // A mote has one step on the tree, whatever its parent and depth, which the last two words of the key state.
      const message =
        kind === 'up' || kind === 'down'
          ? geocast.mateKey.split(',').slice(0, KEY_UP).join()
          : `${geocast.mateKey} ${peer} ${kind}`;
      if ((this.bundleByMessage.get(message) ?? bundle) !== bundle) this.repeatedSteps++;
      this.bundleByMessage.set(message, bundle);
    }
  }

  /** For when a new board takes a serial of its forerunner's for another geocast. */
  forget({ source, serial }: GeocastId): void {
    for (const message of this.bundleByMessage.keys()) {
      const sent = identify(message.split(/[, ]/).map(Number), {});
      if (sent.source === source && sent.serial === serial) this.bundleByMessage.delete(message);
    }
  }

  /** The same for two audits that have seen the same messages. */
  fingerprint(): string {
    return `${this.repeatedSteps} ${[...this.bundleByMessage.keys()].sort().join()}`;
  }
}
