import type { Polygons } from './geometry/polygon';
import type { Signer } from './link/tag';
import type { Platform } from './platform';
import type { Radio } from './radios/radio';
import type { Backbone } from './routing/backbone';
import type { TreePart } from './tree/hooks';

/** What `startMote` is wired from. An optional part that is not passed stays out of the image. */
export interface MoteParts {
  platform: Platform;
  radio: Radio;
  /** `hmacSigner(...)` for a network with a key. Without it, frames carry a CRC-32. */
  signer?: Signer;
  /** `backbone`, to route over a connected dominating set. All motes of a network must agree. */
  backbone?: Backbone;
  /** `polygons`, which a network with that setting needs. */
  polygons?: Polygons;
  /** `tree`, which a network with that setting needs. Without the setting there is no root, so it routes by faces. */
  tree?: TreePart;
}
