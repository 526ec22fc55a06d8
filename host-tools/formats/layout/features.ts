// What GeoJSON, TopoJSON, KML and GPX have in common: points with properties, among other shapes.
import { findColumn, ID, OWN_ID } from './columns';
import { placesOfPoints, type Units } from './coordinates';
import { heightsIn } from './heights';
import { MAX_MOTES, MOTES, placedOnly, type Places, warnOfNumbering } from './places';
import { type Fields, tableOfRecords } from './records';
import { quoted, type Source } from './source';
import type { Table } from './table';

export interface Feature extends Fields {
  /** The format's own place for an id. */
  name?: string;
  /** Longitude, latitude and perhaps a height. None if it has no position. */
  coordinates: string[];
}

/** The words for messages. */
export interface FeatureFormat {
  point: string;
  name: string;
  noPoints: string;
  hint: string;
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
    return features.map(({ line, name, number }, index) => {
      const id = column === undefined ? name : rows[index].cells[column];
      if (id) return source.id(line, id);
      const lacking = column === undefined ? format.name : quoted(header.cells[column]);
      throw source.error(line, `${format.point} ${number} has no ${lacking}, as others do`);
    });
  }
}
