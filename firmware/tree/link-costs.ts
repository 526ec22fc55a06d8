import type { Context } from '../context';
import { COUNT_WORDS, listEnd } from '../neighbours/neighbour-list';
import type { Records } from '../neighbours/records';
import type { Words } from '../platform';
import { addLoss, lossIn, MAX_LOSS } from './extension';
import { LOSS_BEACONS, LOSS_SCALE } from './limits';

/** Reckons how many transmissions each link takes, from the beacons that get through in both directions. */
export interface LinkCosts {
  /** By slot. A link that loses nothing costs `HOP_COST`. */
  readonly costs: Uint16Array;
  hear(slot: number, beacon: Words, missed: number, isNew: boolean): void;
  /** Tells the motes in our neighbour list how much of theirs we miss. */
  addLosses(extension: number[], ownList: string): void;
}

export function createLinkCosts(context: Context, records: Records): LinkCosts {
  const costs = new Uint16Array(context.maxNeighbours);
  const samples = new Uint8Array(context.maxNeighbours);
  const losses = new Float32Array(context.maxNeighbours);

  return {
    costs,
    hear(slot, beacon, missed, isNew) {
      samples[slot] = isNew ? 1 : Math.min(LOSS_BEACONS, samples[slot] + 1);
      losses[slot] += (LOSS_SCALE * missed - losses[slot]) / samples[slot];
      const lossThere = lossIn(beacon, records.peers[slot].list.indexOf(context.id));
      costs[slot] = (LOSS_SCALE + losses[slot]) * (LOSS_SCALE + lossThere);
    },
    addLosses(extension, ownList) {
      const list = context.toWords(ownList);
      for (let place = COUNT_WORDS; place < listEnd(list); place++) {
        const slot = records.ids.indexOf(list[place]);
        addLoss(extension, place, slot < 0 ? MAX_LOSS : Math.min(MAX_LOSS, losses[slot] + 0.5));
      }
    },
  };
}
