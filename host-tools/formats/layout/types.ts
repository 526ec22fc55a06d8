import type { LatLon, Point } from '../../../firmware/api';

/** One mote of a layout, in metres. `id` is the user's own text. */
export interface Site extends Point {
  id: string;
  /** The height, if the file has heights. It counts for a radio's range; motes and regions know only the plane. */
  z?: number;
}

export interface Layout {
  sites: Site[];
  /** Present if the file was in latitude and longitude: where the plane's 0,0 is. */
  origin?: LatLon;
  /** Present if the file says how far a radio reaches, as a Cooja simulation does. In metres. */
  range?: number;
}

/** The share of frames from one site that another receives, from 0 to 1. */
export interface MeasuredLink {
  from: string;
  to: string;
  pdr: number;
}

export interface LinkOptions {
  /** Of a file with a column of channels, read only this one. By default a link has its mean over all. */
  channel?: number;
  /** For a file of signal strengths: the dBm at which half the frames arrive. */
  sensitivity?: number;
}
