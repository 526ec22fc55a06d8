// `geocast/firmware`: what an application imports. Whatever it leaves unused stays out of the image.

export type * from './api';
export { type Polygons, polygons } from './geometry/polygon';
export { MAX_CORNERS, MAX_PAYLOAD_BYTES } from './limits';
export { hmacSigner, type Signer } from './link/tag';
export { startMote } from './mote';
export type { MoteParts } from './parts';
export type { Platform, Words } from './platform';
export { circleAt, latLonOf, pointAt, rectangleAt } from './position/regions';
export type { Radio } from './radios/radio';
export { type Backbone, backbone } from './routing/backbone';
export { payloadToText, textToPayload } from './text';
export type { TreePart } from './tree/hooks';
export { tree } from './tree/tree';
