import type { Counters, LatLon, MessageKind, Point } from '../../../firmware/api';
import { unproject } from '../../../firmware/position/projection';
import { disconnect, greet } from '../console/connection';
import type { BoardStatus } from '../../formats/console/status';
import { messageOf } from '../../errors';
import type { TestbedFile, TestbedMote } from '../../formats/testbed-file/types';
import { boardOptions, namesOf, wrongBoard } from './boards';

/** What `geocast status --json` prints for one mote. A mote that did not answer has only `id` and `problems`. */
export interface StatusReport {
  id: string;
  problems: string[];
  image?: BoardStatus['image'];
  boot?: number;
  position?: Point & Partial<LatLon>;
  fix?: 'configured' | 'fix' | 'lost' | 'none';
  neighbours?: { id: string; x: number; y: number; linked: boolean; planar: boolean }[];
  /** Bundles in the send queue. `queue` lists their messages. */
  depth?: number;
  queue?: { geocast: string; to: string; kind: MessageKind; parked: boolean }[];
  counters?: Counters;
  memory?: BoardStatus['memory'];
}

const FAULTS: Record<string, string> = {
  start: 'it has not started',
  radio: 'its radio does not work',
  gps: 'its GPS does not work',
  app: 'its application threw',
};

export function faultsOf({ faults }: BoardStatus): string[] {
  return Object.entries(faults).map(([part, cause]) => `${FAULTS[part] ?? part}: ${cause}`);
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
  const { image, settings, position, depth, counters, memory } = status;
  return {
    id: mote.name,
    problems: faultsOf(status),
    image,
    boot: settings?.boot,
    position: position && { ...position, ...(settings?.origin && unproject(settings.origin, position)) },
    fix: fixOf(status),
    neighbours: status.neighbours.map((neighbour) => ({ ...neighbour, id: nameOf(neighbour.id) })),
    depth,
    queue: status.queue.map(({ source, serial, to, kind, parked }) => {
      return { geocast: `${nameOf(source)}#${serial}`, to: nameOf(to), kind, parked };
    }),
    counters,
    memory,
  };
}

/** Asks one mote, without disturbing it. */
export async function readStatus(file: TestbedFile, mote: TestbedMote): Promise<StatusReport> {
  const options = boardOptions(mote);
  try {
    const connection = await options.connect();
    try {
      return reportOf(file, mote, await greet(connection, options.name));
    } finally {
      await disconnect(connection);
    }
  } catch (error) {
    return { id: mote.name, problems: [messageOf(error)] };
  }
}

const FIXES = { configured: 'configured', fix: 'GPS fix', lost: 'GPS fix lost, last one kept', none: 'no GPS fix' };
const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

function positionText({ position, fix = 'none' }: StatusReport): string {
  if (!position) return `none (${FIXES[fix]}), so it does not route`;
  const { x, y, lat, lon } = position;
  const degrees = lat === undefined || lon === undefined ? '' : ` = ${rounded(lat, 6)},${rounded(lon, 6)}`;
  return `${rounded(x, 2)},${rounded(y, 2)} m${degrees} (${FIXES[fix]})`;
}

export function statusLines(report: StatusReport): string[] {
  const { id, image, boot, neighbours = [], queue = [], depth, counters = {}, memory } = report;
  const row = (label: string, items: string[]): string => `  ${label.padEnd(11)}${items.join(', ') || 'none'}`;
  const title = image ? `: ${image.board}, radio ${image.radio}, image ${image.version}` : '';
  const lines = [`mote ${id}${title}${boot === undefined ? '' : `, boot ${boot}`}`];
  lines.push(...report.problems.map((problem) => row('PROBLEM', [problem])));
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
    row('queue', [depth ? `${depth} bundle${depth > 1 ? 's' : ''}: ${messages.join(', ')}` : 'empty']),
    row(
      'counters',
      Object.entries(counters).map(([name, count]) => `${name} ${count}`),
    ),
    row('memory', [`${memory?.usage} of ${memory?.total} variables`]),
  ];
}
