import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messageOf } from '../../errors';
import { MAX_MOTES, MOTES, type Places, readLatLon, warnOfNumbering } from './places';
import type { Source } from './source';
import { lineCounter } from './text-file';

type Element = Record<string | symbol, unknown>;

function parse(source: Source): Element {
  // An XML declaration must come first, but people paste files below an empty line. Lines must keep their numbers.
  const text = source.text.replace(/<\?xml\s[^>]{0,200}>/, (declaration) => declaration.replace(/./g, ' '));
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0) throw source.error(lineCounter(text)(entity), 'GPX has no entity declarations');
  // Counted before parsing, which takes seconds on a large file.
  if (text.split(/<(?:\w{1,20}:)?wpt\b/, MAX_MOTES + 2).length > MAX_MOTES + 1) throw source.tooMany(MOTES);
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) throw source.error(verdict.err.line, `not valid XML: ${verdict.err.msg.slice(0, 200)}`);
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      removeNSPrefix: true,
      parseTagValue: false,
      htmlEntities: true,
      captureMetaData: true,
      alwaysCreateTextNode: true,
      stopNodes: ['gpx.trk', 'gpx.rte'],
      isArray: (name) => name === 'wpt',
    }).parse(text);
  } catch (error) {
    throw source.error(undefined, `not valid XML: ${messageOf(error)}`);
  }
}

export function gpxPlaces(source: Source): Places {
  const gpx = parse(source).gpx as Element | undefined;
  if (!gpx) throw source.error(1, 'this XML is not GPX; export the points as GPX waypoints, GeoJSON or CSV');
  const waypoints = (gpx.wpt ?? []) as Element[];
  if (waypoints.length === 0)
    throw source.error(undefined, 'the file has no waypoints; tracks and routes are not motes');

  const names = waypoints.map(({ name }) => String((name as Element | undefined)?.['#text'] ?? ''));
  const hasNames = names.some((name) => name !== '');
  if (!hasNames) warnOfNumbering(source);
  const lineOf = lineCounter(source.text);
  const inDegrees = waypoints.map((waypoint, index) => {
    const line = lineOf((waypoint[XMLParser.getMetaDataSymbol() as symbol] as { startIndex: number }).startIndex);
    if (hasNames && names[index] === '') throw source.error(line, `waypoint ${index + 1} has no name, as others do`);
    const [lat, lon] = ['@lat', '@lon'].map((attribute) => String(waypoint[attribute] ?? ''));
    const id = hasNames ? source.id(line, names[index]) : String(index + 1);
    return { id, line, ...readLatLon(lat, lon, (cause) => source.error(line, cause)) };
  });
  return { inDegrees };
}
