// A first testbed file, from a layout and the boards that answered.
import { BOARDS, findBoard, LINUX_BOARD } from '../../boards';
import type { LatLon } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES, MAX_ID } from '../../firmware/limits';
import { unproject } from '../../firmware/position/projection';
import { InputError } from '../errors';
import { coordinateRange } from '../formats/layout/coordinate-range';
import type { Layout, Site } from '../formats/layout/types';
import { isRemote } from '../formats/testbed-file/port-address';
import type { Finding } from './ports/identify';
import { fitSettings } from '../formats/layout/fit-settings';
import { moteNumbers } from '../formats/layout/roster';
import type { MoteEntry, TestbedDocument } from '../formats/testbed-file/schema';
import { TESTBED_VERSION } from '../formats/testbed-file/types';

const STAND_IN_BOARD = 'esp32';
/** A tenth of a millimetre. */
const DEGREE_DECIMALS = 9;

export interface Attached extends Finding {
  /** The site that the user named for this port. */
  site?: string;
}

export interface InitChoices {
  /** For boards that do not say what they are, or that could be one of several. */
  board?: string;
  gps?: boolean;
  network: NonNullable<TestbedDocument['network']>;
  app?: string;
  range?: number;
}

export function draftTestbed(
  layout: Layout,
  attached: Attached[],
  choices: InitChoices,
  warn: (line: string) => void,
): TestbedDocument {
  const { sites } = layout;
  if (sites.length > MAX_ID) throw new InputError(`a network has at most ${MAX_ID} motes`);
  const ids = moteNumbers(sites);
  const boards = attached.flatMap((finding) => {
    const board = boardOf(finding, choices, warn);
    return board ? [{ ...finding, board }] : [];
  });
  const placed = place(boards, sites, ids, warn);

  const motes = sites.map((site, index): MoteEntry => {
    const finding = placed.get(index);
    const board = finding?.board ?? choices.board;
    return {
      id: ids[index],
      name: site.id === String(ids[index]) ? undefined : site.id,
      board,
      ...(layout.origin ? degreesOf(layout.origin, site) : { x: site.x, y: site.y }),
      gps: choices.gps,
      port: finding?.usbSerial ? undefined : finding?.port,
      usbSerial: finding?.usbSerial,
      baud: finding && unusualBaudRate(finding),
    };
  });
  const [firstBoard] = motes.flatMap(({ board }) => (board ? [findBoard(board)] : []));
  const { id = 0, radio = firstBoard?.radios[0] ?? 'ble', origin, ...rest } = choices.network;
  if (origin && layout.origin) throw new InputError('the layout is in latitude and longitude, so leave --origin out');
  const { lifetimeFrames, maxNeighbours } = fitSettings(layout, { backbone: rest.backbone });
  const network = {
    id,
    radio,
    ...rest,
    origin: layout.origin ?? origin,
    ...coordinateRange(sites),
    maxNeighbours,
    lifetimeFrames: lifetimeFrames === DEFAULT_LIFETIME_FRAMES ? undefined : lifetimeFrames,
  };
  return { version: TESTBED_VERSION, network, app: choices.app, range: choices.range, motes };
}

function degreesOf(origin: LatLon, site: Site): LatLon {
  const { lat, lon } = unproject(origin, site);
  return { lat: Number(lat.toFixed(DEGREE_DECIMALS)), lon: Number(lon.toFixed(DEGREE_DECIMALS)) };
}

function unusualBaudRate({ port, baudRate, board, identity }: Finding & { board: string }): number | undefined {
  // USB consoles, servers and the stand-in answer at any rate, so an answer at the first one tried shows nothing.
  const isMeaningful = !isRemote(port) && identity?.espruinoBoard !== LINUX_BOARD && identity?.console !== 'USB';
  return isMeaningful && baudRate !== findBoard(board).consoleBaudRate ? baudRate : undefined;
}

function boardOf(
  { port, identity, error }: Finding,
  choices: InitChoices,
  warn: (line: string) => void,
): string | undefined {
  if (!identity) {
    warn(`warning: ${error}`);
    return choices.board;
  }
  const { espruinoBoard, image } = identity;
  const isStandIn = espruinoBoard === LINUX_BOARD;
  const fitting = BOARDS.filter((board) => isStandIn || board.espruinoBoards.includes(espruinoBoard)).map(
    ({ name }) => name,
  );
  const known = [choices.board, image?.board].find((name) => name && fitting.includes(name));
  const board: string | undefined = known ?? (isStandIn ? STAND_IN_BOARD : fitting[0]);
  if (isStandIn) warn(`${port} is Espruino's Linux build, taken as a stand-in for ${board}`);
  else if (!board)
    warn(`warning: ${port} is left out: no description in boards/ fits ${JSON.stringify(espruinoBoard)}`);
  else if (!known && fitting.length > 1)
    warn(`${port} is taken as ${board}; --board can say ${fitting.slice(1).join(' or ')}`);
  return board;
}

/** Named sites first; then a board that is already a mote keeps its id; the rest fill the layout in order. */
function place<Board extends Attached>(
  boards: Board[],
  sites: Site[],
  ids: number[],
  warn: (line: string) => void,
): Map<number, Board> {
  const placed = new Map<number, Board>();
  const ifFree = (index: number): number => (placed.has(index) ? -1 : index);
  const rules: ((board: Board) => number)[] = [
    ({ site }) => sites.findIndex(({ id }) => id === site),
    ({ identity }) => ifFree(ids.indexOf(identity?.image?.id ?? 0)),
    () => sites.findIndex((_, index) => !placed.has(index)),
  ];
  let waiting = boards;
  for (const siteFor of rules) {
    waiting = waiting.filter((board) => {
      const index = siteFor(board);
      if (index >= 0) placed.set(index, board);
      return index < 0;
    });
  }
  for (const { port } of waiting) warn(`warning: ${port} is left out: the layout has no place left for it`);
  return placed;
}
