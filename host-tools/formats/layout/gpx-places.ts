import { type Feature, Features } from './features';
import type { Places } from './places';
import type { Source } from './source';
import type { XmlReader } from './xml';

const WORDS = {
  point: 'waypoint',
  name: 'name',
  noPoints: 'the file has no waypoints; tracks and routes are not motes',
  hint: '',
};

export function gpxReader(source: Source): XmlReader<Places> {
  const features = new Features(source, WORDS);
  let waypoint: Feature | undefined;
  return {
    open({ name, parent, line, attributes: { lat = '', lon = '' } }) {
      if (name !== 'wpt' || parent?.name !== 'gpx') return;
      waypoint = { line, fields: new Map(), coordinates: lat || lon ? [lon, lat] : [] };
      features.add(waypoint);
    },
    close({ name, parent, text }) {
      if (!waypoint || parent?.name !== 'wpt') return;
      if (name === 'name') waypoint.name = text;
      if (name === 'ele' && text && waypoint.coordinates.length === 2) waypoint.coordinates.push(text);
    },
    result: () => features.places(),
  };
}
