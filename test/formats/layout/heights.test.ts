import { hasFloors } from '../../../host-tools/formats/layout/floors';
import { readLayout } from '../../../host-tools/formats/layout/read-layout';
import { layoutFiles } from './files';

const { read, warningsOf } = layoutFiles(readLayout);
const heightsOf = (text) => read(text).sites.map(({ z }) => z);
const features = (...points) =>
  JSON.stringify(
    points.map(([coordinates, properties], id) => {
      return { type: 'Feature', id, properties, geometry: { type: 'Point', coordinates } };
    }),
  );
const waypoint = (name, ele) => `<wpt lat="1" lon="2"><ele>${ele}</ele><name>${name}</name></wpt>`;

test.each([
  ['z', 'id,x,y,z\na,0,0,1.5\nb,5,0,-2'],
  ['a unit in the header', 'id;x;y;Höhe (cm)\na;0;0;150\nb;5;0;-200'],
  ['a unit in the cell', 'id,lat,lon,Altitude\na,1,2,1.5 m\nb,1,2,-2m'],
  ['JSON', '[{"id":"a","x":0,"y":0,"z":1.5},{"id":"b","x":0,"y":0,"z":"-2"}]'],
  ['GeoJSON', features([[1, 2, 1.5]], [[1, 2, -2]])],
  ['a property of GeoJSON', features([[1, 2, 0], { ele: 1.5 }], [[1, 2, 0], { ele: -2 }])],
  ['GPX', `<gpx>${waypoint('a', 1.5)}${waypoint('b', -2)}</gpx>`],
  ['WKT', 'id,wkt\na,POINT Z (1.5 2.5 1.5)\nb,PointZM (1.5 2.5 -2 77)'],
  ['heights that already span the floors', 'id,x,y,z,floor\na,0,0,1.5,0\nb,5,0,-2,-1'],
])('heights are kept: %s', (_, text) => {
  expect(heightsOf(text)).toEqual([1.5, -2]);
  expect(warningsOf(text)).toEqual([]);
});

test.each([
  ['id,x,y,floor\na,0,0,0\nb,5,0,2', [0, 6], 'floors are taken to be 3 m apart'],
  ['id,x,y,floor,height\na,0,0,0,1.5\nb,5,0,2,1', [1.5, 7], 'floors are taken to be 3 m apart'],
  ['id,x,y,height,z\na,0,0,9,1\nb,5,0,9,2', [1, 2], 'the heights are "z", not "height"'],
  ['id,x,y,floor\na,0,0,G\nb,5,0,1', [undefined, undefined], 'line 2: the floor "G" is not a number'],
  ['id,x,y,z\na,0,0,400\nb,5,0,', [undefined, undefined], 'line 3: this mote has no usable height'],
  ['id,x,y,z\na,0,0,1\nb,5,0,roof', [undefined, undefined], 'left out: line 3: the height is "roof"'],
  [features([[1, 2, 400]], [[1, 2]]), [undefined, undefined], 'no usable height'],
])('%j has the heights %j, with a warning', (text, heights, warning) => {
  expect(heightsOf(text)).toEqual(heights);
  expect(warningsOf(text)).toEqual([expect.stringContaining(warning)]);
});

const grid = (spacing, heightAt, shift = 0) =>
  Array.from({ length: 25 }, (_, index) => {
    const [x, y] = [shift + spacing * (index % 5), shift + spacing * Math.floor(index / 5)];
    return { id: `${shift}-${index}`, x, y, z: heightAt(x, y, index) };
  });
const mounted = (floor) => (_x, _y, index) => 3 * floor + (index % 3);

test.each([
  ['no heights', grid(10, () => undefined), false],
  ['desks and shelves in one room', [...grid(1, () => 0.5), ...grid(1, () => 2.5)], false],
  ['an even slope', grid(20, (x) => 400 + x / 4), false],
  ['hills', grid(100, (x, y) => 400 + 30 * Math.sin(x / 130) + 20 * Math.cos(y / 90)), false],
  ['two terraces side by side', [...grid(10, () => 0), ...grid(10, () => 4, 60)], false],
  ['sparse floors with no mote right above another', [...grid(20, () => 0), ...grid(20, () => 3, 10)], true],
  ['floors with motes at any height', [...grid(5, mounted(0)), ...grid(5, mounted(1), 1)], true],
])('floors: %s', (_, sites, expected) => {
  expect(hasFloors({ sites })).toBe(expected);
});
