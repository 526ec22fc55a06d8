// A first testbed file, from a layout and the boards that answered.
import { BOARDS, findBoard, LINUX_BOARD } from '../../boards';
import type { LatLon, NetworkSettings } from '../../firmware/api';
import { DEFAULT_LIFETIME_FRAMES, DEFAULT_UNIT_METRES, MAX_ID, MAX_STEPS } from '../../firmware/limits';
import { project, unproject } from '../../firmware/position/projection';
import { InputError } from '../errors';
import { coordinateRange } from '../formats/layout/coordinate-range';
import type { Layout, Site } from '../formats/layout/types';
import { middleSite } from '../formats/network';
import { isRemote } from '../formats/testbed-file/port-address';
import type { Finding } from './ports/identify';
import { fitSettings } from '../formats/layout/fit-settings';
import { moteNumbers } from '../formats/layout/roster';
import type { MoteEntry, TestbedDocument } from '../formats/testbed-file/schema';
import { TESTBED_VERSION, type TestbedMote } from '../formats/testbed-file/types';
import { defined, keptIds, withFormerFields } from './carry-over';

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
  tree?: boolean;
  /** The file that is being replaced. */
  former?: TestbedDocument;
}

export function draftTestbed(
  layout: Layout,
  attached: Attached[],
  choices: InitChoices,
  warn: (line: string) => void,
): TestbedDocument {
  const { sites } = layout;
  if (sites.length > MAX_ID) throw new InputError(`a network has at most ${MAX_ID} motes`);
  const { motes: formerMotes = [], network: formerNetwork = {} } = choices.former ?? {};
  const ids = keptIds(
    sites.map(({ id }) => id),
    moteNumbers(sites),
    formerMotes,
  );
  const boards = attached.flatMap((finding) => {
    const formerMote = formerMotes.find(
      ({ port, usbSerial }) => port === finding.port || (usbSerial && usbSerial === finding.usbSerial),
    );
    const board = boardOf(finding, choices.board ?? formerMote?.board, warn);
    return board ? [{ ...finding, board, formerId: formerMote?.id }] : [];
  });
  const placed = place(boards, sites, ids, warn);

  const drafted = sites.map((site, index): MoteEntry => {
    const finding = placed.get(index);
    return {
      id: ids[index],
      name: site.id === String(ids[index]) ? undefined : site.id,
      board: finding?.board ?? choices.board,
      ...(layout.origin ? degreesOf(layout.origin, site) : { x: site.x, y: site.y }),
      z: site.z,
      gps: choices.gps,
      ...(finding && attachmentOf(finding)),
    };
  });
  const motes = withFormerFields(drafted, formerMotes);
  if (choices.network.origin && layout.origin) {
    throw new InputError('the layout is in latitude and longitude, so leave --origin out');
  }
  const [firstBoard] = motes.flatMap(({ board }) => (board ? [findBoard(board)] : []));
  const {
    id = 0,
    radio = firstBoard?.radios[0] ?? 'ble',
    ...rest
  } = {
    ...defined(formerNetwork, choices.network.radio === 'ble' ? ['band', 'spreadingFactor'] : []),
    ...defined(choices.network),
  };
  const { lifetimeFrames, maxNeighbours } = fitSettings(layout, { backbone: rest.backbone });
  const network = {
    id,
    radio,
    ...rest,
    tree: treeFor(layout, motes, choices.tree, rest.tree),
    ...gridFor(layout, rest),
    maxNeighbours: rest.maxNeighbours ?? maxNeighbours,
    lifetimeFrames: rest.lifetimeFrames ?? (lifetimeFrames === DEFAULT_LIFETIME_FRAMES ? undefined : lifetimeFrames),
  };
  const { app = choices.former?.app, range = choices.former?.range ?? layout.range } = choices;
  return { version: TESTBED_VERSION, network, app, range, motes };
}

type TreeField = InitChoices['network']['tree'];

/** The root is written out, so that it stays when motes are added. A former root stays while its mote does. */
function treeFor({ sites }: Layout, motes: MoteEntry[], chosen: InitChoices['tree'], former: TreeField): TreeField {
  if (!chosen && (!former || former === true)) return former;
  const formerRoot = typeof former === 'object' ? former.root : former;
  if (motes.some(({ id, name }) => name === formerRoot || String(id) === String(formerRoot))) return former;
  const { id, name } = motes[sites.indexOf(middleSite(sites))];
  return name ?? id;
}

type Grid = Pick<NetworkSettings, 'origin' | 'centre' | 'unitMetres'>;

/** The one that is given, if it holds the layout: boards in the field have it. */
function gridFor({ sites, origin }: Layout, given: Grid): Grid {
  const { centre = { x: 0, y: 0 }, unitMetres = DEFAULT_UNIT_METRES } = given;
  const holds = (site: Site): boolean => {
    const { x, y } = origin && given.origin ? project(given.origin, unproject(origin, site)) : site;
    return Math.max(Math.abs(x - centre.x), Math.abs(y - centre.y)) <= MAX_STEPS * unitMetres;
  };
  const isGiven = origin ? given.origin : (given.centre ?? given.unitMetres);
  if (isGiven && sites.every(holds)) return {};
  return { origin: origin ?? given.origin, centre: undefined, unitMetres: undefined, ...coordinateRange(sites) };
}

export function attachmentOf(finding: Finding & { board: string }): Pick<MoteEntry, 'port' | 'usbSerial' | 'baud'> {
  const { port, usbSerial } = finding;
  return { port: usbSerial ? undefined : port, usbSerial, baud: unusualBaudRate(finding) };
}

export function attachmentText({ board, port, usbSerial }: TestbedMote): string {
  return `${board} ${port ? `on ${port}` : `with USB serial number ${usbSerial}`}`;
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

/** `chosen` is for a board that does not say what it is, or that could be one of several. */
export function boardOf(
  { port, identity, error }: Finding,
  chosen: string | undefined,
  warn: (line: string) => void,
): string | undefined {
  if (!identity) {
    warn(`warning: ${error}`);
    return chosen;
  }
  const { espruinoBoard, image } = identity;
  const isStandIn = espruinoBoard === LINUX_BOARD;
  const fitting = BOARDS.filter((board) => isStandIn || board.espruinoBoards.includes(espruinoBoard)).map(
    ({ name }) => name,
  );
  const known = [chosen, image?.board].find((name) => name && fitting.includes(name));
  const board: string | undefined = known ?? (isStandIn ? STAND_IN_BOARD : fitting[0]);
  if (isStandIn) warn(`${port} is Espruino's Linux build, taken as a stand-in for ${board}`);
  else if (!board)
    warn(`warning: ${port} is left out: no description in boards/ fits ${JSON.stringify(espruinoBoard)}`);
  else if (!known && fitting.length > 1)
    warn(`${port} is taken as ${board}; --board can say ${fitting.slice(1).join(' or ')}`);
  return board;
}

/** Named sites first; then a board that is a mote, or was to be, keeps its id; the rest fill the layout in order. */
function place<Board extends Attached & { formerId?: number }>(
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
    ({ formerId }) => ifFree(ids.indexOf(formerId ?? 0)),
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
