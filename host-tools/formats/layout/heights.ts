// Heights are optional, so a fault in them costs the heights, with a warning, and not the layout.
import { InputError } from '../../errors';
import { FLOOR, HEIGHT, matchingColumns } from './columns';
import { isBlank, plainText, smallNumber } from './numbers';
import { MAX_METRES } from './places';
import type { Row } from './rows';
import { quoted, type Source } from './source';
import type { Table } from './table';
import { lengthReader } from './table-lengths';

const STOREY_METRES = 3;

/** All the heights or none: a mote without one would be at sea level, far below the rest. */
export function allHeights(
  source: Source,
  motes: readonly { line: number }[],
  heights: (number | undefined)[],
): number[] | undefined {
  const lacking = heights.findIndex((z) => z === undefined || !(Math.abs(z) <= MAX_METRES));
  if (lacking < 0) return heights as number[];
  if (heights.some((z) => z !== undefined)) {
    source.warn(motes[lacking].line, 'this mote has no usable height, so all heights are left out');
  }
  return undefined;
}

function heightColumn(source: Source, table: Table, header: Row): number[] | undefined {
  const { rows } = table;
  const [column, other] = HEIGHT.flatMap((spelling) => matchingColumns(header.cells, [spelling])).filter((at) => {
    return rows.some(({ cells }) => !isBlank(cells[at]));
  });
  if (column === undefined) return undefined;
  if (other !== undefined) {
    source.warn(header.line, `the heights are ${quoted(header.cells[column])}, not ${quoted(header.cells[other])}`);
  }
  try {
    const read = lengthReader(source, table, [column]);
    const heights = rows.map(({ cells }, row) => (isBlank(cells[column]) ? undefined : read(row, 0)));
    return allHeights(source, rows, heights);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    source.warn(undefined, `all heights are left out: ${error.message.slice(source.path.length + 2)}`);
    return undefined;
  }
}

/** From a column of heights, one of floor numbers, or both where the heights are those above each floor. */
export function heightsIn(source: Source, table: Table): number[] | undefined {
  const { header, rows } = table;
  if (!header) return undefined;
  const heights = heightColumn(source, table, header);
  const [column] = matchingColumns(header.cells, FLOOR);
  const names = rows.map(({ cells }) => cells[column] ?? '');
  if (new Set(names).size === 1) return heights;
  const floors = names.map((name) => smallNumber(plainText(name)) ?? NaN);
  const unnumbered = floors.findIndex((floor) => !(Math.abs(floor) < 1000));
  if (unnumbered >= 0) {
    const cause = `the floor ${quoted(names[unnumbered])} is not a number, so the floors are left out`;
    if (!heights) source.warn(rows[unnumbered].line, cause);
    return heights;
  }
  if (heights && !overlapAcrossFloors(floors, heights)) return heights;
  source.warn(header.line, `the floors are taken to be ${STOREY_METRES} m apart; a column z can say otherwise`);
  return floors.map((floor, row) => floor * STOREY_METRES + (heights?.[row] ?? 0));
}

/** Some mote of the top floor is no higher than one of the bottom floor. */
function overlapAcrossFloors(floors: number[], heights: number[]): boolean {
  const on = (floor: number): number[] => heights.filter((_, row) => floors[row] === floor);
  return Math.min(...on(Math.max(...floors))) <= Math.max(...on(Math.min(...floors)));
}
