import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { findColumn, ID, OWN_ID, type Spellings } from './columns';
import { smallNumber } from './numbers';
import { MAX_MOTES, MOTES, type Places, readLatLon, warnOfNumbering } from './places';
import { quoted, type Source } from './source';
import { lineCounter } from './text-file';

interface Feature {
  node: Node;
  line: number;
  coordinates: string[];
}

// NAD83 and ETRS89 differ from WGS84 by a shift that is the same across a layout.
const CRS_IN_DEGREES = /CRS:?84$|:(4326|4979|4269|4258)$/;
const CRS_IN_UTM_METRES = /:(32[67]\d\d|258[23]\d|269[012]\d)$/;

const member = (node: Node | undefined, ...path: string[]): Node | undefined => node && findNodeAtLocation(node, path);

function parse(source: Source): Node {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(source.text, errors, { allowTrailingComma: true });
  } catch (error) {
    if ((error as Error).name !== 'RangeError') throw error;
    throw source.error(undefined, 'the JSON is nested too deeply to be GeoJSON');
  }
  if (root && errors.length === 0) return root;
  const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
  throw source.error(lineCounter(source.text)(errors[0].offset), `not valid JSON: ${cause.toLowerCase()}`);
}

/** A string or a number, as it was typed: `1.10` and a 20-digit serial number keep their digits. */
function textOf(source: Source, node: Node | undefined): string | undefined {
  if (node?.type === 'number') return source.text.slice(node.offset, node.offset + node.length);
  return node?.type === 'string' ? node.value : undefined;
}

function pointFeatures(source: Source, root: Node): Feature[] {
  const list = root.type === 'array' ? root : member(root, 'features');
  const nodes = member(root, 'type')?.value === 'Feature' ? [root] : list?.type === 'array' && list.children;
  if (!nodes) throw source.error(1, 'this JSON is not a GeoJSON FeatureCollection');
  const lineOf = lineCounter(source.text);
  const features: Feature[] = [];
  const others: number[] = [];
  nodes.forEach((node, index) => {
    const line = lineOf(node.offset);
    const type = member(node, 'geometry', 'type')?.value;
    if (/^(Multi)?(LineString|Polygon)$/.test(type)) return void others.push(line);
    let position = member(node, 'geometry', 'coordinates');
    if (type === 'MultiPoint') position = position?.children?.length === 1 ? position.children[0] : undefined;
    const coordinates = [0, 1].map((axis) => textOf(source, position?.children?.[axis]) ?? '');
    if (!/^(Multi)?Point$/.test(type) || coordinates.includes('')) {
      throw source.error(line, `feature ${index + 1} is not a GeoJSON Point with a longitude and a latitude`);
    }
    if (features.push({ node, line, coordinates }) > MAX_MOTES) throw source.tooMany(MOTES);
  });
  if (features.length === 0) throw source.error(undefined, 'the file has no Point features, so no motes');
  source.leaveOut(others, 'a line or a polygon');
  return features;
}

/** One rule for the whole file, so that ids of different kinds never mix. */
function idsOf(source: Source, features: Feature[]): string[] {
  const keysOf = ({ node }: Feature): string[] => {
    const properties = member(node, 'properties');
    const pairs = properties?.type === 'object' ? (properties.children as Node[]) : [];
    return pairs.flatMap(({ children: [key, value] = [] }) => (textOf(source, value) ? [key.value] : []));
  };
  const cells = [...new Set(features.flatMap(keysOf))];
  const property = (spellings: Spellings): string[] | undefined => {
    const column = findColumn(source, { line: features[0].line, cells }, spellings, 'id');
    return column === undefined ? undefined : ['properties', cells[column]];
  };
  const hasOwnIds = features.some(({ node }) => textOf(source, member(node, 'id')));
  const path = property(OWN_ID) ?? (hasOwnIds ? ['id'] : property(ID));
  if (!path) warnOfNumbering(source);
  return features.map(({ node, line }, index) => {
    const id = path ? textOf(source, member(node, ...path)) : String(index + 1);
    if (id === undefined)
      throw source.error(line, `point ${index + 1} has no ${quoted(String(path?.at(-1)))}, as others do`);
    return source.id(line, id);
  });
}

export function geoJsonPlaces(source: Source): Places {
  const root = parse(source);
  const features = pointFeatures(source, root);
  const ids = idsOf(source, features);
  const crs = member(root, 'crs', 'properties', 'name');
  if (!crs || CRS_IN_DEGREES.test(crs.value)) {
    const inDegrees = features.map(({ line, coordinates: [lon, lat] }, index) => {
      const fail = (cause: string): Error =>
        source.error(line, `mote ${quoted(ids[index])}: ${cause}; GeoJSON has the longitude first, in WGS84`);
      return { id: ids[index], line, ...readLatLon(lat, lon, fail) };
    });
    return { inDegrees };
  }
  if (!CRS_IN_UTM_METRES.test(crs.value)) {
    const cause = `the coordinate system ${quoted(String(crs.value))} is neither WGS84 nor UTM; export as EPSG:4326`;
    throw source.error(lineCounter(source.text)(crs.offset), cause);
  }
  const inMetres = features.map(({ line, coordinates }, index) => {
    const [x, y] = coordinates.map(smallNumber);
    if (x === undefined || y === undefined)
      throw source.error(line, `mote ${quoted(ids[index])}: a coordinate is not a number`);
    return { id: ids[index], line, x, y };
  });
  return { inMetres };
}
