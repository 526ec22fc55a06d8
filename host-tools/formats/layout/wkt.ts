// Well-known text, with PostGIS's `SRID=…;` in front if it has one.
const START =
  /^(?:SRID=(\d{1,9});\s?)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s?(ZM|Z|M)?\s?(\(|EMPTY$)/i;

export interface Geometry {
  srid?: string;
  isPoint: boolean;
  /** Of a point: x, y, and z if it has one. None if it is empty. */
  coordinates: string[];
}

export function hasWktPoint(text: string): boolean {
  return /POINT\s?Z?M?\s?\(/i.test(text);
}

export function isWkt(cell = ''): boolean {
  return START.test(cell) && /[)y]$/i.test(cell);
}

/** Nothing for text that is not WKT, or that is several points. */
export function parseWkt(cell: string): Geometry | undefined {
  const start = START.exec(cell);
  if (!start) return undefined;
  const [head, srid, type, axes = '', opening] = start;
  const isPoint = /POINT/i.test(type);
  if (!isPoint || opening !== '(') return { srid, isPoint, coordinates: [] };
  const body = /^\(?([^(),]{1,200})\)?\)$/.exec(cell.slice(head.length).trim())?.[1];
  const values = body?.trim().split(/\s+/) ?? [];
  if (values.length < 2 || values.length > 4) return undefined;
  // M is a measure along a route, and no height.
  return { srid, isPoint, coordinates: values.slice(0, /^m$/i.test(axes) ? 2 : 3) };
}
