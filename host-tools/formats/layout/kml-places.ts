import { type Feature, Features } from './features';
import type { Places } from './places';
import { addField } from './records';
import { quoted, type Source } from './source';
import type { Element, XmlReader } from './xml';

const WORDS = {
  point: 'placemark',
  name: 'name',
  noPoints: 'the file has no placemarks that are points, so no motes',
  hint: '; KML has the longitude first',
  namesAreLabels: true,
};
const OUTLINE = /^(LineString|LinearRing|Polygon|Track|Model)$/;

interface Placemark extends Feature {
  hasOutline?: boolean;
  altitudeMode?: string;
}

function readPoint(source: Source, placemark: Placemark, { text, line }: Element): void {
  if (text === '') return;
  if (placemark.coordinates.length > 0) throw source.error(line, 'a placemark has several points; give each its own');
  const values = text.split(',').map((value) => value.trim());
  if (values.length > 3 || values.some((value) => /\s/.test(value))) {
    throw source.error(line, `${quoted(text)} is not one longitude, latitude and altitude`);
  }
  placemark.coordinates = values.filter((value, axis) => axis < 2 || value !== '');
}

/** KML's default is a point on the ground, whatever altitude it is given. */
function settleHeights(source: Source, placemarks: Placemark[]): void {
  const placed = placemarks.filter(({ coordinates }) => coordinates.length > 1);
  const isClamped = ({ altitudeMode = 'clampToGround' }: Placemark): boolean => altitudeMode.startsWith('clamp');
  const clamped = placed.filter(isClamped);
  const altitudeOf = ({ coordinates: [, , z = '0'] }: Placemark): number => Number(z);
  const raised = clamped.find((placemark) => altitudeOf(placemark) !== altitudeOf(clamped[0]));
  if (raised)
    source.warn(raised.line, 'left out altitudes that have no altitudeMode, or one that clamps to the ground');
  // Heights above the sea and above the ground do not compare.
  const hasAbsolute = placed.some(({ altitudeMode }) => altitudeMode === 'absolute');
  for (const placemark of placed) {
    if (hasAbsolute && placemark.altitudeMode !== 'absolute') placemark.coordinates.length = 2;
    else if (isClamped(placemark) || placemark.coordinates.length === 2) placemark.coordinates[2] = '0';
  }
}

export function kmlReader(source: Source): XmlReader<Places> {
  const features = new Features(source, WORDS);
  const networkLinks: number[] = [];
  let placemark: Placemark | undefined;
  return {
    open({ name, line }) {
      if (name === 'Placemark') placemark = { line, fields: new Map(), coordinates: [] };
      else if (name === 'NetworkLink') networkLinks.push(line);
      else if (placemark && OUTLINE.test(name)) placemark.hasOutline = true;
    },
    close(element) {
      const { name, parent, text, attributes } = element;
      if (!placemark) return;
      const path = `${parent?.name}/${name}`;
      if (path === 'Placemark/name') placemark.name = text;
      else if (path === 'Point/coordinates') readPoint(source, placemark, element);
      else if (path === 'Point/altitudeMode') placemark.altitudeMode = text;
      else if (path === 'Data/value') addField(source, placemark, parent?.attributes.name ?? '', text);
      else if (name === 'SimpleData') addField(source, placemark, attributes.name ?? '', text);
      else if (name === 'Placemark') {
        if (placemark.hasOutline && placemark.coordinates.length === 0) features.outlines.push(placemark.line);
        else features.add(placemark);
        placemark = undefined;
      }
    },
    result() {
      source.leaveOut(networkLinks, 'a link to another file');
      settleHeights(source, features.points);
      return features.places();
    },
  };
}
