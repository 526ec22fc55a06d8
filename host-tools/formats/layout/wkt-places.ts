import { headingOf } from './columns';
import { type GisPoint, placesOfPoints, type Units, unitsOfCrs } from './coordinates';
import { areWithinOneDegree, looksLikeDegrees } from './degrees';
import { heightsIn } from './heights';
import { metresIn } from './numbers';
import { placedOnly, type Places } from './places';
import type { Row } from './rows';
import { quoted, type Source } from './source';
import type { Table } from './table';
import { parseWkt } from './wkt';

function unitsOf(source: Source, heading: string, points: (GisPoint & { srid?: string })[]): Units {
  const [{ srid, line }] = points;
  const other = points.find((point) => point.srid !== srid);
  if (other) throw source.error(other.line, `the SRID is not that of line ${line}`);
  if (srid && srid !== '0') return unitsOfCrs(source, line, `EPSG:${srid}`);
  const { unit } = headingOf(heading);
  if (unit && metresIn(unit) === 1) return 'metres';
  if (unit && /°|deg|wgs|4326/.test(unit)) return 'degrees';
  const plain = points.map(({ coordinates: [x, y] }) => ({ x: Number(x), y: Number(y) }));
  const areWhole = plain.every(({ x, y }) => Number.isInteger(x) && Number.isInteger(y));
  if ((areWithinOneDegree(plain) && !areWhole) || looksLikeDegrees(plain, true)) return 'degrees';
  source.warn(line, 'the points are read as metres; name the column "wkt (m)" or "wkt (deg)" to say which they are');
  return 'metres';
}

/** For a table whose one column of `numbers` holds well-known text. */
export function wktPlaces(source: Source, table: Table, idOf: (row: Row) => string): Places {
  const [column] = table.numbers;
  const shapes = table.rows.map((row) => {
    const text = row.cells[column] ?? '';
    const geometry = parseWkt(text);
    if (!geometry) throw source.error(row.line, `${quoted(text)} is not one point, such as POINT (8.5 47.3)`);
    return { ...geometry, row, line: row.line };
  });
  const outlines = shapes.filter(({ isPoint }) => !isPoint).map(({ line }) => line);
  source.leaveOut(outlines, 'a line or a polygon');
  const motes = shapes.filter(({ isPoint }) => isPoint);
  const points = placedOnly(source, motes, ({ coordinates }) => coordinates.length > 0).map((point) => {
    return { ...point, id: idOf(point.row) };
  });
  return placesOfPoints(source, points, {
    units: unitsOf(source, table.header?.cells[column] ?? '', points),
    hint: '; WKT has the longitude first',
    otherHeights: () => heightsIn(source, { ...table, rows: points.map(({ row }) => row) }),
  });
}
