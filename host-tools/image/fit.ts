// Whether a network's settings fit in a board's variables. The figures are from an emulated Puck.js:
// `npm run bench:board -- parts memory`. Other boards' variables are as large or larger.
import { type Board, findBoard } from '../../boards';
import type { NetworkSettings } from '../../firmware/api';
import { BUNDLES_ALWAYS_ALLOWED, DEFAULT_NEIGHBOURS, MIN_NEIGHBOURS, RESERVED_VARIABLES } from '../../firmware/limits';
import type { TestbedFile, TestbedMote } from '../formats/testbed-file/types';
import type { ImageOptions } from './build';
import { networkParts } from './network-parts';

export type FitParts = Pick<ImageOptions, 'radio' | 'key' | 'gps' | 'backbone' | 'polygons' | 'tree'>;
export type FitSettings = Pick<NetworkSettings, 'maxNeighbours' | 'maxQueue'>;

/** At rest, without the neighbour table. */
const CORE = 975;
const PARTS = { key: 42, gps: 100, backbone: 145, polygons: 30, tree: 260 };
/** For a slot, and for the neighbour in it. Each also keeps a list of its own neighbours, five to a variable. */
const SLOT = 4.5;
const NEIGHBOUR = 12.5;
const IDS_PER_VARIABLE = 5;
/** With the longest payload, and with an empty one. */
const LARGEST_BUNDLE = 62;
const SMALLEST_BUNDLE = 30;
const JOB = 230;
/** What an input queue full of scan reports, and frames that are half heard, add to that. */
const BLE_BURST = 350;
const APPLICATION = 300;

export interface VariableEstimate {
  /** With a full neighbour table. */
  atRest: number;
  /** With the bundles that are always allowed, while all neighbours send at once. More need room to spare. */
  atWorst: number;
}

/** What the firmware uses. The application's own variables come on top. */
export function estimateVariables(
  parts: FitParts,
  { maxNeighbours = DEFAULT_NEIGHBOURS }: FitSettings,
): VariableEstimate {
  const chosen = Object.entries(PARTS).filter(([name]) => parts[name as keyof typeof PARTS]);
  const table = maxNeighbours * (SLOT + NEIGHBOUR + maxNeighbours / IDS_PER_VARIABLE);
  const atRest = Math.round(chosen.reduce((sum, [, variables]) => sum + variables, CORE + table));
  const atWorst = atRest + BUNDLES_ALWAYS_ALLOWED * LARGEST_BUNDLE + JOB + (parts.radio === 'ble' ? BLE_BURST : 0);
  return { atRest, atWorst };
}

export function fitWarnings(board: Board, parts: FitParts, settings: FitSettings): string[] {
  const { maxNeighbours = DEFAULT_NEIGHBOURS, maxQueue = 0 } = settings;
  // An ESP32's count is itself an estimate, so there only a plain shortfall is worth a warning.
  const margin = board.family === 'nrf52' ? APPLICATION : 0;
  const fits = (count: number): boolean =>
    estimateVariables(parts, { maxNeighbours: count }).atWorst + margin <= board.variables;
  const { atRest, atWorst } = estimateVariables(parts, settings);
  if (!fits(maxNeighbours)) {
    let fewer = maxNeighbours;
    while (fewer >= MIN_NEIGHBOURS && !fits(fewer)) fewer--;
    const left = atWorst < board.variables ? `, which leaves the application fewer than ${margin}` : '';
    const remedy = fewer >= MIN_NEIGHBOURS ? `set maxNeighbours to ${fewer} or less` : 'leave out a part';
    return [
      `with ${maxNeighbours} neighbours the firmware may need about ${atWorst} variables, and ${board.name} has ` +
        `${board.variables}${left}: ${remedy}`,
    ];
  }
  const spare = board.variables - atRest - JOB - RESERVED_VARIABLES;
  const bundles = Math.max(BUNDLES_ALWAYS_ALLOWED, Math.ceil(spare / SMALLEST_BUNDLE));
  if (maxQueue <= bundles) return [];
  return [
    `maxQueue is ${maxQueue}, but with ${maxNeighbours} neighbours ${board.name} has memory for about ${bundles} ` +
      'bundles, and fewer long ones: its queue will be full at that',
  ];
}

/** For those of these motes whose board is known, each warning once. */
export function testbedFitWarnings(testbed: TestbedFile, motes: TestbedMote[]): string[] {
  const warnings = motes.flatMap(({ board, gps }) =>
    board ? fitWarnings(findBoard(board), { ...networkParts(testbed), gps }, testbed.settings) : [],
  );
  return [...new Set(warnings)];
}
