import { readFileSync } from 'node:fs';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { readLinks } from '../../../host-tools/formats/layout/read-links';
import { dataFile, describeWithData } from '../../support/conditions';

function plainRows(name) {
  const lines = readFileSync(dataFile(name), 'utf8').trim().split('\n');
  return lines.slice(name.endsWith('.csv') ? 1 : 0).map((line) => line.trim().split(/[ ,]/));
}

describeWithData('the public data sets', () => {
  test.each([
    ['intel-lab/mote_locs.txt', 54],
    ['iotlab/grenoble-m3-nodes.csv', 344],
    ['iotlab/strasbourg-positions.csv', 298],
  ])('%s', (name, count) => {
    const { sites } = readLayout(dataFile(name));
    expect(sites).toHaveLength(count);
    expect(sites).toEqual(
      plainRows(name).map(([id, x, y, z]) => ({ id, x: Number(x), y: Number(y), z: z && Number(z) })),
    );
  });

  test.each([
    ['intel-lab/connectivity.txt', 2970, 1],
    ['iotlab/grenoble-m3-links.csv', 24_574, 0],
  ])('%s', (name, count, warnings) => {
    const warn = jest.fn();
    const links = readLinks(dataFile(name), warn);
    const measured = plainRows(name).filter((row) => row.length > 2);
    expect(links).toHaveLength(count);
    expect(links).toEqual(measured.map(([from, to, pdr]) => ({ from, to, pdr: Number(pdr) })));
    expect(warn).toHaveBeenCalledTimes(warnings);
  });

  test("Cambridge's lamp posts are as far apart in the CSV as in the GeoJSON", () => {
    const city = readLayout(dataFile('outdoor/cambridge-street-lights.csv')).sites;
    const district = readLayout(dataFile('outdoor/cambridge-street-lights-nbhd5.geojson')).sites;
    expect([city.length, district.length]).toEqual([6117, 729]);
    const inCity = new Map(city.map((site) => [site.id, site]));
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    const [first] = district;
    for (const site of district) {
      expect(apart(inCity.get(site.id), inCity.get(first.id))).toBeCloseTo(apart(site, first), 1);
    }
  });
});
