import { printable } from '../formats/printable';
import type { GeocastReport } from '../simulation/report';

const LISTED_IDS = 20;

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function duration(ms: number): string {
  return ms < 10_000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function abridged(ids: string[]): string {
  const more = ids.length - LISTED_IDS;
  return ids.slice(0, LISTED_IDS).join(', ') + (more > 0 ? ` and ${more.toLocaleString('en')} more` : '');
}

function missedLines({ missed }: GeocastReport): string[] {
  const idsByReason = new Map<string, string[]>();
  for (const { id, why } of missed) idsByReason.set(why, [...(idsByReason.get(why) ?? []), id]);
  return [...idsByReason].map(
    ([why, ids]) => `  missed ${ids.length === 1 ? 'mote' : 'motes'} ${ids.join(', ')}: ${why}`,
  );
}

/** A report, for people. */
export function summaryLines(report: GeocastReport): string[] {
  const { inRegion, reachable, delivered, beacons } = report;
  const got = new Set(delivered);
  const reached = reachable.filter((id) => got.has(id)).length;
  const outcome =
    inRegion.length === 0
      ? 'no mote is in the region'
      : `reached ${reached} of ${counted(reachable.length, 'reachable mote')} (${inRegion.length} in the region)`;
  const unless = (isQuiet: boolean, line: string): string[] => (isQuiet ? [] : [line]);
  return [
    `${report.algorithm} from ${report.source}: ${outcome}`,
    ...unless(!report.refused, `  the source refused to send: ${report.refused}`),
    ...unless(
      delivered.length === 0,
      `  delivered to ${abridged(delivered)}; the last after ${duration(report.latencyMs)}`,
    ),
    ...missedLines(report),
    ...unless(!report.killed, `  killed: ${report.killed?.join(', ')}`),
    ...unless(!report.rebooted, `  rebooted: ${report.rebooted?.join(', ')}`),
    `  ${counted(report.frames, 'frame')} and ${counted(report.bytes, 'byte')}, besides ${counted(beacons.frames, 'beacon')}`,
    `  ${counted(report.duplicates, 'duplicate')}, ${report.leftInQueues} left in queues` +
      (report.flaggedRepeats > 0 ? `, ${counted(report.flaggedRepeats, 'flagged repeat')} from a fail-over` : ''),
  ].map(printable);
}
