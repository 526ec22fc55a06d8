// What GeoJSON, TopoJSON, KML and GPX have in common: points with properties, among other shapes.
import { findColumn, ID, OWN_ID } from './columns';
import { placesOfPoints, type Units } from './coordinates';
import { heightsIn } from './heights';
import { MAX_MOTES, MOTES, placedOnly, type Places, warnOfNumbering } from './places';
import { type Fields, tableOfRecords } from './records';
import { MAX_ID_LENGTH, quoted, type Source, trimmed } from './source';
import type { Table } from './table';

export interface Feature extends Fields {
  /** The format's own place for an id. */
  name?: string;
  /** Longitude, latitude and perhaps a height. None if it has no position. */
  coordinates: string[];
}

/** Mostly the words for messages. */
export interface FeatureFormat {
  point: string;
  name: string;
  noPoints: string;
  hint: string;
  /** Names are free text, which may repeat or be left out. */
  namesAreLabels?: boolean;
}

/** Leaves room for a number after it. */
const MAX_LABEL_LENGTH = MAX_ID_LENGTH - 8;

/** A label that cannot be an id as it is gets the number of its point: `Untitled Placemark (3)`. */
function idsOfLabels(source: Source, features: (Feature & { number: number })[], unnamed: string): string[] {
  const labels = features.map(({ name = '' }) => trimmed(name.replace(/\s+/g, ' ')).normalize());
  const uses = new Map<string, number>();
  for (const label of labels) uses.set(label, (uses.get(label) ?? 0) + 1);
  let hasWarned = false;
  return features.map(({ line, number }, index) => {
    const label = labels[index];
    if (label && label.length <= MAX_ID_LENGTH && uses.get(label) === 1) return source.id(line, label);
    const id = `${label.slice(0, MAX_LABEL_LENGTH).replace(/[\ud800-\udbff]$/, '') || unnamed} (${number})`;
    if (!hasWarned) source.warn(line, `names that are repeated, missing or too long get a number, as in ${quoted(id)}`);
    hasWarned = true;
    return source.id(line, id);
  });
}

export class Features {
  readonly points: Feature[] = [];
  /** The lines on which other shapes start. */
  readonly outlines: number[] = [];

  constructor(
    private readonly source: Source,
    private readonly format: FeatureFormat,
  ) {}

  add(feature: Feature): void {
    if (this.points.push(feature) > MAX_MOTES) throw this.source.tooMany(MOTES);
  }

  places(units: Units = 'degrees'): Places {
    const { source, format } = this;
    if (this.points.length === 0) throw source.error(undefined, format.noPoints);
    source.leaveOut(this.outlines, 'a line or a polygon');
    const numbered = this.points.map((feature, index) => ({ ...feature, number: index + 1 }));
    const placed = placedOnly(source, numbered, ({ coordinates }) => coordinates.length > 0);
    const table = tableOfRecords(source, placed);
    const ids = this.idsOf(placed, table);
    const points = placed.map((feature, index) => ({ ...feature, id: ids[index] }));
    return placesOfPoints(source, points, { units, hint: format.hint, otherHeights: () => heightsIn(source, table) });
  }

  /** One rule for the whole file, so that ids of different kinds never mix. */
  private idsOf(features: (Feature & { number: number })[], { header, rows }: Required<Table>): string[] {
    const { source, format } = this;
    const hasNames = features.some(({ name }) => name);
    const column =
      findColumn(source, header, OWN_ID, 'id') ?? (hasNames ? undefined : findColumn(source, header, ID, 'id'));
    if (column === undefined && !hasNames) {
      warnOfNumbering(source);
      return features.map(({ number }) => String(number));
    }
    if (column === undefined && format.namesAreLabels) return idsOfLabels(source, features, format.point);
    return features.map(({ line, name, number }, index) => {
      const id = column === undefined ? name : rows[index].cells[column];
      if (id) return source.id(line, id);
      const lacking = column === undefined ? format.name : quoted(header.cells[column]);
      throw source.error(line, `${format.point} ${number} has no ${lacking}, as others do`);
    });
  }
}
