import { printable } from '../formats/printable';
import type { MoteResources } from '../simulation/motes';
import { abridged, errorLines, type GeocastReport } from '../simulation/report';

const LISTED_PRINTS = 40;

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function duration(ms: number): string {
  return ms < 10_000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function missedLines({ missed }: GeocastReport): string[] {
  const idsByReason = new Map<string, string[]>();
  for (const { id, why } of missed) idsByReason.set(why, [...(idsByReason.get(why) ?? []), id]);
  return [...idsByReason].map(
    ([why, ids]) => `  missed ${ids.length === 1 ? 'mote' : 'motes'} ${ids.join(', ')}: ${why}`,
  );
}

function receiptLines({ receipt, refused }: GeocastReport): string[] {
  if (receipt === undefined || refused) return [];
  if (receipt === null) return ['  no receipt came back'];
  const count = counted(receipt.delivered, 'mote');
  const verdict = receipt.complete
    ? `${count} got it, and every branch answered`
    : `incomplete; at least ${count} got it`;
  return [`  receipt after ${duration(receipt.latencyMs)}: ${verdict}`];
}

/** The mote whose value is the greatest. */
function top<Value>(byMote: Record<string, Value>, measure: (value: Value) => number): [string, Value] | undefined {
  const entries = Object.entries(byMote);
  return entries.length > 0 ? entries.reduce((a, b) => (measure(b[1]) > measure(a[1]) ? b : a)) : undefined;
}

function energyLines({ energy = {} }: GeocastReport): string[] {
  const [id, use] = top(energy, ({ sendingMs }) => sendingMs) ?? [];
  if (!use?.sendingMs) return [];
  const charge = Number(use.chargeMah.toPrecision(2));
  const times = `${duration(use.sendingMs)} sending and ${duration(use.listeningMs)} listening`;
  return [`  busiest radio: mote ${id}, ${times}, ${charge} mAh (${use.chip})`];
}

function resourceLines({ resources = {} }: GeocastReport): string[] {
  const measures: [keyof MoteResources, (used: MoteResources) => string][] = [
    [
      'peakVariables',
      (used) => `${used.peakVariables}${used.totalVariables ? ` of ${used.totalVariables}` : ''} variables`,
    ],
    ['peakStackBytes', (used) => `${counted(used.peakStackBytes, 'byte')} of stack`],
    ['longestJobMs', (used) => `a job of ${duration(used.longestJobMs)}`],
    ['load', (used) => `${Math.round(100 * used.load)} % load`],
  ];
  const worst = measures.flatMap(([name, describe]) => {
    const [id, used] = top(resources, (each) => each[name] as number) ?? [];
    return used ? `${describe(used)} (mote ${id})` : [];
  });
  const flags = new Set(Object.values(resources).flatMap(({ errorFlags }) => errorFlags));
  const raisedBy = (flag: string): string[] =>
    Object.keys(resources).filter((id) => resources[id].errorFlags.includes(flag));
  return [
    ...(worst.length > 0 ? [`  at most ${worst.join(', ')}`] : []),
    ...[...flags].map((flag) => `  the interpreter raised ${flag} on ${abridged(raisedBy(flag))}`),
  ];
}

function printLines({ prints = [] }: GeocastReport): string[] {
  const earlier = prints.length - LISTED_PRINTS;
  return [
    ...(earlier > 0 ? [`  ${counted(earlier, 'earlier print')} left out; --json and --trace have them all`] : []),
    ...prints
      .slice(-LISTED_PRINTS)
      .map(({ mote, atMs, text }) => `  mote ${mote} printed at ${duration(atMs)}: ${text}`),
  ];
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
    ...unless(!report.waitedMs, `  waited ${duration(report.waitedMs ?? 0)} for the source to be ready`),
    ...unless(
      delivered.length === 0,
      `  delivered to ${abridged(delivered)}; the last after ${duration(report.latencyMs)}`,
    ),
    ...missedLines(report),
    ...receiptLines(report),
    ...unless(!report.killed, `  killed: ${report.killed?.join(', ')}`),
    ...unless(!report.rebooted, `  rebooted: ${report.rebooted?.join(', ')}`),
    `  ${counted(report.frames, 'frame')} and ${counted(report.bytes, 'byte')}, besides ${counted(beacons.frames, 'beacon')}`,
    `  ${counted(report.duplicates, 'duplicate')}, ${report.leftInQueues} left in queues` +
      (report.flaggedRepeats > 0 ? `, ${counted(report.flaggedRepeats, 'flagged repeat')} from a fail-over` : ''),
    ...energyLines(report),
    ...resourceLines(report),
    ...printLines(report),
    ...errorLines(report.errors ?? []).map((line) => `  ${line}`),
  ].map(printable);
}
