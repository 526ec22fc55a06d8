import { BOARDS } from '../../../boards';
import type { Counters, LatLon, MessageKind, Point } from '../../../firmware/api';
import { unproject } from '../../../firmware/position/projection';
import { disconnect, greet } from '../console/connection';
import type { MoteConsole } from '../console/mote-console';
import type { BoardStatus } from '../../formats/console/status';
import { messageOf } from '../../errors';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { boardOptions, namesOf, wrongBoard, wrongFrameVersion } from './boards';
import { type Holdings, holdingsOf, staleChecker, type Staleness } from './stale';

/** What `geocast status --json` prints for one mote. A mote that did not answer has only `id` and `problems`. */
export interface StatusReport {
  id: string;
  problems: string[];
  /** What differs from the testbed file. */
  stale?: Staleness;
  image?: BoardStatus['image'];
  frameVersion?: number;
  boot?: number;
  position?: Point & Partial<LatLon>;
  fix?: 'configured' | 'fix' | 'lost' | 'none';
  neighbours?: { id: string; x: number; y: number; linked: boolean; planar: boolean }[];
  /** Bundles in the send queue. `queue` lists their messages. */
  depth?: number;
  queue?: { geocast: string; to: string; kind: MessageKind; parked: boolean }[];
  /** In a network that has a tree. Without `depth`, the mote is not joined to it. */
  tree?: { parent?: string; depth?: number; isForming?: boolean; children: string[] };
  counters?: Counters;
  memory?: BoardStatus['memory'];
  /** Where the board can read it. */
  batteryVolts?: number;
}

const FAULTS: Record<string, string> = {
  start: 'it has not started',
  radio: 'its radio does not work',
  gps: 'its GPS does not work',
  app: 'its application threw',
};

export function faultsOf(status: BoardStatus): string[] {
  const lines = Object.entries(status.faults).map(([part, cause]) => cause && `${FAULTS[part] ?? part}: ${cause}`);
  return [...lines, wrongFrameVersion(status)].flatMap((line) => line || []);
}

function fixOf({ fix, position }: BoardStatus): StatusReport['fix'] {
  if (!position) return 'none';
  if (fix === undefined) return 'configured';
  return fix ? 'fix' : 'lost';
}

export function reportOf(file: TestbedFile, mote: TestbedMote, status: BoardStatus): StatusReport {
  const wrong = wrongBoard(mote, status);
  if (wrong) return { id: mote.name, problems: [wrong] };
  const nameOf = namesOf(file);
  const { image, frameVersion, settings, position, depth, tree, counters, memory } = status;
  return {
    id: mote.name,
    problems: faultsOf(status),
    image,
    frameVersion,
    boot: settings?.boot,
    position: position && { ...position, ...(settings?.origin && unproject(settings.origin, position)) },
    fix: fixOf(status),
    neighbours: status.neighbours.map((neighbour) => ({ ...neighbour, id: nameOf(neighbour.id) })),
    depth,
    queue: status.queue.map(({ source, serial, to, kind, parked }) => {
      return { geocast: `${nameOf(source)}#${serial}`, to: nameOf(to), kind, parked };
    }),
    tree: tree && {
      parent: tree.parent ? nameOf(tree.parent) : undefined,
      depth: tree.depth ?? undefined,
      isForming: tree.isForming,
      children: tree.children.map(({ id }) => nameOf(id)),
    },
    counters,
    memory,
  };
}

/** The Linux build's pins are the computer's own, so it is asked only where chips are modelled. */
async function batteryVolts(console: MoteConsole, { image }: BoardStatus): Promise<number | undefined> {
  const expression = BOARDS.find(({ name }) => name === image.board)?.battery;
  if (!expression) return undefined;
  const hasPins = '(process.env.BOARD!="LINUX"||typeof NRF!="undefined")';
  const volts = await console.evaluate(`${hasPins}&&(${expression})`).catch(() => undefined);
  return typeof volts === 'number' && volts > 0 ? rounded(volts, 2) : undefined;
}

/** Asks one mote, without disturbing it. */
async function readStatus(file: TestbedFile, mote: TestbedMote): Promise<[StatusReport, Holdings?]> {
  const options = boardOptions(mote);
  try {
    const connection = await options.connect();
    try {
      const status = await greet(connection, options.name);
      const report = reportOf(file, mote, status);
      if (!report.image) return [report];
      report.batteryVolts = await batteryVolts(connection.console, status);
      return [report, await holdingsOf(connection.console, status)];
    } finally {
      await disconnect(connection);
    }
  } catch (error) {
    return [{ id: mote.name, problems: [messageOf(error)] }];
  }
}

/** Every mote is asked before any image is built, since a build holds up the consoles. */
export async function readStatuses(file: TestbedFile, motes: TestbedMote[]): Promise<StatusReport[]> {
  const answers = await Promise.all(motes.map((mote) => readStatus(file, mote)));
  const stalenessOf = staleChecker(file);
  for (const [index, [report, held]] of answers.entries())
    if (held) report.stale = await stalenessOf(motes[index], held);
  return answers.map(([report]) => report);
}

export const isStale = ({ stale = {} }: StatusReport): boolean => Object.keys(stale).length > 0;

const FIXES = { configured: 'configured', fix: 'GPS fix', lost: 'GPS fix lost, last one kept', none: 'no GPS fix' };
const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

function positionText({ position, fix = 'none' }: StatusReport): string {
  if (!position) return `none (${FIXES[fix]}), so it does not route`;
  const { x, y, lat, lon } = position;
  const degrees = lat === undefined || lon === undefined ? '' : ` = ${rounded(lat, 6)},${rounded(lon, 6)}`;
  return `${rounded(x, 2)},${rounded(y, 2)} m${degrees} (${FIXES[fix]})`;
}

export function treeText({ parent, depth, isForming, children }: NonNullable<StatusReport['tree']>): string {
  if (depth === undefined) return 'not joined to it, so its geocasts go by sf+spg+g';
  const place = `${parent ? `parent ${parent}` : 'root'}, depth ${depth}, children ${children.join(', ') || 'none'}`;
  return isForming ? `${place} (still forming)` : place;
}

export function statusLines(report: StatusReport): string[] {
  const { id, image, boot, neighbours = [], queue = [], depth, counters = {}, memory } = report;
  const row = (label: string, items: string[]): string => `  ${label.padEnd(11)}${items.join(', ') || 'none'}`;
  const title = image ? `: ${image.board}, radio ${image.radio}, image ${image.version}` : '';
  const lines = [`mote ${id}${title}${boot === undefined ? '' : `, boot ${boot}`}`];
  lines.push(...report.problems.map((problem) => row('PROBLEM', [problem])));
  lines.push(...Object.entries(report.stale ?? {}).map(([part, how]) => row('STALE', [`${part}: ${how}`])));
  if (boot === undefined) return lines;
  const messages = queue.map(
    ({ geocast, kind, to, parked }) => `${geocast} ${kind} to ${to}${parked ? ' (parked)' : ''}`,
  );
  return [
    ...lines,
    row('position', [positionText(report)]),
    row(
      'neighbours',
      neighbours.map(({ id, linked, planar }) => `${id}${planar ? ' (planar)' : linked ? '' : ' (not linked)'}`),
    ),
    ...(report.tree ? [row('tree', [treeText(report.tree)])] : []),
    row('queue', [depth ? `${depth} bundle${depth > 1 ? 's' : ''}: ${messages.join(', ')}` : 'empty']),
    row(
      'counters',
      Object.entries(counters).map(([name, count]) => `${name} ${count}`),
    ),
    row('memory', [`${memory?.usage} of ${memory?.total} variables`]),
    ...(report.batteryVolts ? [row('battery', [`${report.batteryVolts.toFixed(2)} V`])] : []),
  ];
}
