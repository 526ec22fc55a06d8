// GeoJSON (RFC 7946, and the `crs` of the format before it) and TopoJSON.
import { unitsOfCrs } from './coordinates';
import { type Feature, Features } from './features';
import type { Json } from './json';
import { MAX_MOTES, type Places } from './places';
import { addField } from './records';
import type { Source } from './source';
import { lineCounter } from './text-file';

const WORDS = {
  point: 'point',
  name: '"id"',
  noPoints: 'the file has no Point features, so no motes',
  hint: '; GeoJSON has the longitude first, in WGS84',
};

const typeOf = (node: Json | undefined): string => node?.get('type')?.text ?? '';

/** Nothing for half a position. */
function coordinatesOf(position: Json): string[] | undefined {
  const values = [...position.items(3)];
  if ((position.isList || position.isNull) && values.every(({ isNull }) => isNull)) return [];
  const [x, y, z] = values.map(({ text }) => text);
  return x && y ? [x, y, ...(z ? [z] : [])] : undefined;
}

/** The coordinates of each of a geometry's points. Nothing for one that is no point. */
function pointsOf(geometry: Json | undefined): (string[] | undefined)[] {
  if (geometry?.isNull || geometry?.get('type')?.isNull) return [[]];
  const type = typeOf(geometry);
  const position = geometry?.get('coordinates');
  if (!/^(Multi)?Point$/.test(type) || !position) return [undefined];
  const several = type === 'MultiPoint' ? [...position.items(MAX_MOTES + 1)] : [];
  return (several.length > 0 ? several : [position]).map(coordinatesOf);
}

/** In TopoJSON a geometry is its own feature. */
function featuresOf(source: Source, nodes: Iterable<Json>, geometryOf: (node: Json) => Json | undefined): Features {
  const features = new Features(source, WORDS);
  const lineOf = lineCounter(source.text);
  let count = 0;
  for (const node of nodes) {
    count++;
    const line = lineOf(node.offset);
    const geometry = geometryOf(node);
    if (/^(Multi)?(LineString|Polygon)$/.test(typeOf(geometry))) {
      features.outlines.push(line);
      continue;
    }
    const feature: Feature = { line, coordinates: [], name: node.get('id')?.text, fields: new Map() };
    for (const [name, value] of node.get('properties')?.members() ?? []) addField(source, feature, name, value.text);
    for (const coordinates of pointsOf(geometry)) {
      if (!coordinates) {
        throw source.error(line, `feature ${count} is not a GeoJSON Point with a longitude and a latitude`);
      }
      features.add({ ...feature, coordinates });
    }
  }
  return features;
}

function placesOf(source: Source, root: Json, features: Features): Places {
  const crs = root.get('crs')?.get('properties')?.get('name');
  return features.places(crs && unitsOfCrs(source, source.lineAt(crs.offset), crs.text ?? ''));
}

function* geometriesIn(geometry: Json): Generator<Json> {
  if (typeOf(geometry) !== 'GeometryCollection') return yield geometry;
  for (const inner of geometry.get('geometries')?.items() ?? []) yield* geometriesIn(inner);
}

function* topologyObjects(root: Json): Generator<Json> {
  for (const [, object] of root.get('objects')?.members() ?? []) yield* geometriesIn(object);
}

function topoJsonPlaces(source: Source, root: Json): Places {
  const features = featuresOf(source, topologyObjects(root), (node) => node);
  const transform = root.get('transform');
  if (transform && !transform.isNull) {
    const [scale, translate] = ['scale', 'translate'].map((key) => {
      const pair = [...(transform.get(key)?.items(2) ?? [])].map(({ text }) => Number(text));
      if (pair.length === 2 && pair.every(Number.isFinite)) return pair;
      throw source.error(source.lineAt(transform.offset), `the transform's "${key}" is not two numbers`);
    });
    // Unlike arcs, points are not differences from the one before. A height is not transformed.
    for (const point of features.points) {
      point.coordinates = point.coordinates.map((text, axis) => {
        return axis < 2 ? String(Number(text) * scale[axis] + translate[axis]) : text;
      });
    }
  }
  return placesOf(source, root, features);
}

/** Nothing if this is some other JSON. */
export function geoJsonPlaces(source: Source, root: Json): Places | undefined {
  const type = typeOf(root);
  if (type === 'Topology') return topoJsonPlaces(source, root);
  if (/^((Multi)?(Point|LineString|Polygon)|GeometryCollection)$/.test(type)) {
    return placesOf(
      source,
      root,
      featuresOf(source, geometriesIn(root), (node) => node),
    );
  }
  const list = root.isList ? root : root.get('features');
  const [first] = list?.items(1) ?? [];
  const hasGeometry = typeOf(first) === 'Feature' || first?.get('geometry')?.get('coordinates') !== undefined;
  if (!/^Feature(Collection)?$/.test(type) && !hasGeometry) return undefined;
  const nodes = type === 'Feature' ? [root] : (list?.items() ?? []);
  return placesOf(
    source,
    root,
    featuresOf(source, nodes, (node) => node.get('geometry')),
  );
}
