import { project } from '../../firmware/position/projection';
import { distance, integerIn, numberIn, numberList, share } from '../../host-tools/cli/values';
import { regionFrom } from '../../host-tools/formats/region';

const number = numberIn(-10, 5000);
const integer = integerIn(0, 5000);
const pair = numberList(2);

test.each([
  [number, ' -2.5', -2.5],
  [number, '\u22122,5', -2.5],
  [number, '1.000', 1],
  [number, '1e3', 1000],
  [integer, '1,000', 1000],
  [share, '0,3', 0.3],
  [share, '30 %', 0.3],
  [distance, '8', 8],
  [distance, '1.5km', 1500],
  [pair, '-5, \u22123.5', [-5, -3.5]],
  [pair, '(-5,5; 3)', [-5.5, 3]],
  [pair, '-5 3', [-5, 3]],
])('value %# is read', (parse, text, value) => {
  expect(parse(text)).toEqual(value);
});

test.each([
  [number, '', 'not a number'],
  [number, '0x10', 'not a number'],
  [number, 'Infinity', 'not a number'],
  [number, '1,000', 'could be 1 or 1000'],
  [number, '-11', 'from -10 to 5000'],
  [integer, '2.5', 'whole number from 0 to 5000'],
  [share, '30', 'from 0 to 1, or a percentage'],
  [distance, '0', 'more than 0'],
  [distance, '-8', 'more than 0'],
  [pair, '1,2,3', '2 numbers'],
  [pair, '1,', 'not a number'],
])('value %# is refused', (parse, text, cause) => {
  expect(() => parse(text)).toThrow(cause);
});

describe('regions', () => {
  const EQUATOR = { lat: 0, lon: 180 };

  test('in metres', () => {
    expect(regionFrom({ circle: '-5,\u20133,2' })).toEqual({ x: -5, y: -3, radius: 2 });
    expect(regionFrom({ circle: '100,200,300' })).toEqual({ x: 100, y: 200, radius: 300 });
    expect(regionFrom({ rect: '-1,5;2;-3;4' })).toEqual({ x1: -1.5, y1: 2, x2: -3, y2: 4 });
  });

  // On the equator, WGS84 has 111,319.49 m to a degree of longitude, and 110,574.28 m to one of latitude.
  test('in degrees, across the date line', () => {
    const [x, y] = [111.319, 110.574].map((metres) => expect.closeTo(metres, 2));
    expect(regionFrom({ circle: '0.001,-179.999,50' }, EQUATOR)).toEqual({ x, y, radius: 50 });
    const rectangle = regionFrom({ rect: '0.001N,179.999W,0,179.999E' }, EQUATOR);
    expect(rectangle).toEqual({ x1: expect.closeTo(-111.319, 2), y1: expect.closeTo(0, 2), x2: x, y2: y });
  });

  test('a rectangle in degrees holds its whole border, whichever corners are given', () => {
    const origin = { lat: 60, lon: 10 };
    const box = regionFrom({ rect: '59.99,9.98,60.02,10.05' }, origin);
    expect(regionFrom({ rect: '60.02,9.98,59.99,10.05' }, origin)).toEqual(box);
    for (const lat of [59.99, 60, 60.02]) {
      for (const lon of [9.98, 10, 10.01, 10.05]) {
        const { x, y } = project(origin, { lat, lon });
        expect(Math.min(x - box.x1, box.x2 - x, y - box.y1, box.y2 - y)).toBeGreaterThan(-1e-6);
      }
    }
  });

  test.each([
    [{}, undefined, 'either --circle X,Y,R or --rect X1,Y1,X2,Y2'],
    [{ circle: '1,2,3', rect: '1,2,3,4' }, undefined, 'give one region'],
    [{ circle: '1,5,2,3' }, undefined, 'expected X,Y,R, but there are 4 values'],
    [{ circle: '1,2,-3' }, undefined, 'the radius is negative'],
    [{ rect: '1,2,,4' }, undefined, '"" is not a number'],
    [{ circle: '1,2' }, EQUATOR, 'expected LAT,LON,METRES'],
    [{ circle: '250,100,45' }, EQUATOR, 'this layout is in latitude and longitude'],
    [{ circle: '-71.1,42.3,45' }, { lat: 42.3, lon: -71.1 }, 'with the latitude first'],
  ])('%j is refused', (options, origin, cause) => {
    expect(() => regionFrom(options, origin)).toThrow(cause);
  });
});
