import { coojaReader } from './cooja-places';
import { gpxReader } from './gpx-places';
import { kmlReader } from './kml-places';
import type { Places } from './places';
import { quoted, type Source } from './source';
import { readXml } from './xml';

const READERS = new Map([
  ['gpx', gpxReader],
  ['kml', kmlReader],
  // Google Earth's clipboard and some exports leave the outermost element off.
  ['Document', kmlReader],
  ['Folder', kmlReader],
  ['Placemark', kmlReader],
  ['simconf', coojaReader],
  ['simulation', coojaReader],
]);

export function xmlPlaces(source: Source): Places {
  return readXml(source, ({ name, line }) => {
    const reader = READERS.get(name);
    if (!reader) throw source.error(line, `this XML is ${quoted(name)}, and not GPX, KML or a Cooja simulation`);
    return reader(source);
  });
}
