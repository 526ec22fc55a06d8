import type { MeasuredLink, Site } from '../../formats/layout/types';
import { csvOf } from '../output';

export interface SurveyedLink extends MeasuredLink {
  /** The mean over the probes that arrived, in dBm. */
  rssi?: number;
  /** The probes that `from` sent while `to` was listening, and how many of them arrived. */
  sent: number;
  received: number;
}

export interface Survey {
  /** The attached motes' names. */
  motes: string[];
  /** Those that have a position. */
  sites: Site[];
  links: SurveyedLink[];
  /** Whether every link got all its probes. */
  isComplete: boolean;
}

export const GOOD_PDR = 0.9;

interface Tally {
  sent: number;
  received: number;
  dbmSum: number;
}

/** Adds up the bursts of probes on each directed link. */
export class LinkTallies {
  private readonly tallies: Map<string, Map<string, Tally>>;

  constructor(motes: readonly string[]) {
    const fresh = (to: string): [string, Tally] => [to, { sent: 0, received: 0, dbmSum: 0 }];
    this.tallies = new Map(motes.map((from) => [from, new Map(motes.map(fresh))]));
  }

  add(from: string, to: string, sent: number, received: number, meanDbm = NaN): void {
    const tally = this.tallies.get(from)?.get(to) as Tally;
    tally.sent += sent;
    tally.received += received;
    if (received > 0) tally.dbmSum += received * meanDbm;
  }

  /** A link that was never tried is left out, and one on which nothing arrived is not. */
  links(): SurveyedLink[] {
    return [...this.tallies].flatMap(([from, heard]) =>
      [...heard]
        .filter(([, { sent }]) => sent > 0)
        .map(([to, { sent, received, dbmSum }]) => {
          const rssi = Math.round((10 * dbmSum) / received) / 10;
          return { from, to, pdr: received / sent, rssi: Number.isFinite(rssi) ? rssi : undefined, sent, received };
        }),
    );
  }
}

export const linkFileOf = (links: readonly SurveyedLink[]): string => csvOf(links.map((link) => ({ ...link })));
