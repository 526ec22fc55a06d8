import type { AnyRegion, GeocastId, NetworkSettings, Point } from '../../../firmware/api';
import { areaOf, contains } from '../../../firmware/geometry/area';
import { type Grid, gridOf } from '../../../firmware/geometry/grid';
import { isInPolygon, polygons } from '../../../firmware/geometry/polygon';
import { MAX_ID } from '../../../firmware/limits';
import { InputError, messageOf } from '../../errors';
import type { Site } from './types';
import type { GeocastName } from '../trace/events';

/** The firmware's id for each site: the layout's own if all of those are numbers that fit, or else counted from 1. */
export function moteNumbers(sites: readonly Pick<Site, 'id'>[]): number[] {
  const allFit = sites.every(({ id }) => /^[1-9]\d*$/.test(id) && Number(id) <= MAX_ID);
  return sites.map(({ id }, index) => (allFit ? Number(id) : index + 1));
}

/** Translates between a layout's ids and metres, and the numbers and grid steps that the firmware uses. */
export class Roster {
  private readonly grid: Grid;
  private readonly indexById: Map<string, number>;
  private readonly idByNumber: Map<number, string>;
  private readonly cells: Point[];
  /** Where the motes believe that they are. */
  private readonly statedCells: Point[];
  private idByCell?: Map<string, string>;

  constructor(
    readonly sites: readonly Site[],
    settings: NetworkSettings,
    readonly numbers: readonly number[] = moteNumbers(sites),
  ) {
    if (sites.length > MAX_ID) throw new InputError(`a network has at most ${MAX_ID} motes, not ${sites.length}`);
    this.grid = asInput('the network settings', () => gridOf(settings));
    this.indexById = new Map(sites.map((site, index) => [site.id, index]));
    const repeated = sites.find((site, index) => this.indexById.get(site.id) !== index);
    if (repeated) throw new InputError(`two motes have the id ${JSON.stringify(repeated.id)}`);
    this.idByNumber = new Map(sites.map((site, index) => [numbers[index], site.id]));
    this.cells = sites.map((site) => asInput(`mote ${JSON.stringify(site.id)}`, () => this.grid.snap(site)));
    this.statedCells = [...this.cells];
  }

  /** Notes where a mote now is. Throws, and changes nothing, outside the coordinate range. */
  place(index: number, position: Point, believed: Point = position): void {
    const subject = `mote ${JSON.stringify(this.sites[index].id)} at ${position.x},${position.y} is off the grid`;
    const [cell, stated] = [position, believed].map((point) => asInput(subject, () => this.grid.snap(point)));
    this.cells[index] = cell;
    this.statedCells[index] = stated;
    this.idByCell = undefined;
  }

  indexOf(id: string): number {
    const index = this.indexById.get(id);
    if (index !== undefined) return index;
    const some = this.sites.slice(0, 5).map((site) => JSON.stringify(site.id));
    const more = this.sites.length > some.length ? ' and others' : '';
    throw new InputError(`there is no mote ${JSON.stringify(id)}; the layout has ${some.join(', ')}${more}`);
  }

  idOf(number: number): string {
    return this.idByNumber.get(number) ?? String(number);
  }

  /** A mote that says it is at this point of the grid. */
  idAt({ x, y }: Point): string | undefined {
    this.idByCell ??= new Map(this.statedCells.map((cell, index) => [`${cell.x},${cell.y}`, this.sites[index].id]));
    return this.idByCell.get(`${x},${y}`);
  }

  geocastName({ source, serial }: GeocastId): GeocastName {
    return `${this.idOf(source)}#${serial}`;
  }

  /** On the grid, as motes decide it that know where they are. Throws for a region that they would refuse. */
  idsIn(region: AnyRegion): string[] {
    return this.idsOfCellsIn(region, this.cells);
  }

  /** The same by the positions that they believe. */
  idsClaiming(region: AnyRegion): string[] {
    return this.idsOfCellsIn(region, this.statedCells);
  }

  private idsOfCellsIn(region: AnyRegion, cells: Point[]): string[] {
    const isInside = asInput('the region', (): ((cell: Point) => boolean) => {
      if ('corners' in region) {
        // For its checks.
        polygons.encode(region, this.grid);
        const corners = region.corners.map((corner) => this.grid.snap(corner));
        return (cell) => isInPolygon(corners, cell);
      }
      const [a, b, c, d] = this.grid.regionWords(region);
      const area = areaOf(a, b, c, d);
      return (cell) => contains(area, cell);
    });
    return this.sites.filter((_, index) => isInside(cells[index])).map((site) => site.id);
  }
}

function asInput<Result>(subject: string, compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    throw new InputError(`${subject}: ${messageOf(error)}`);
  }
}
