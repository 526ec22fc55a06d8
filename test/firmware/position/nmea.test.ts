import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { seededRandom } from '../../../host-tools/simulation/random';
import { dataFile, describeOnEspruino, describeWithData } from '../../support/conditions';
import { cut, positionOnEspruino, readInNode, sentence } from './support';

const at = (lat, lon) => ({ lat: expect.closeTo(lat, 8), lon: expect.closeTo(lon, 8) });
const GOOD = sentence('GPGGA,101500.00,4830.0000,N,00715.0000,E,1,08,1.0,10.0,M,46.0,M,,');
const GOOD_FIX = at(48.5, 7.25);

const CASES = [
  ['GGA', GOOD, [GOOD_FIX]],
  ['RMC, south and west', sentence('GNRMC,101500,A,3345.0000,S,07036.0000,W,0.0,,010125,,,A'), [at(-33.75, -70.6)]],
  ['GLL at the date line', sentence('GLGLL,0000.6000,S,17959.9400,W,101500,A,A'), [at(-0.01, -179.999)]],
  ['leading zeros', sentence('BDGGA,101500,0030.0000,N,00010.5000,E,2,08,1.0,1,M,1,M,,'), [at(0.5, 0.175)]],
  ['whole minutes', sentence('GAGGA,101500,0110,N,01030,E,4,08,1.0,1,M,1,M,,'), [at(7 / 6, 10.5)]],
  ['no mode letter', sentence('GPRMC,101500,A,4830.0000,N,00715.0000,E,0.0,,010125,1.0,E'), [GOOD_FIX]],
  ['a bare line feed', GOOD.replace('\r', ''), [GOOD_FIX]],
  [
    'a lower-case checksum',
    sentence('GPGLL,0100.0,N,00200.0,E,1,A,A').replace(/\*../, (sum) => sum.toLowerCase()),
    [at(1, 2)],
  ],
  ['a place with quality 0', sentence('GPGGA,101500,4830.0000,N,00715.0000,E,0,03,,10,M,46,M,,'), [null]],
  ['a place with status V', sentence('GPRMC,101500,V,4830.0000,N,00715.0000,E,0.0,,010125,,,N'), [null]],
  ['a fix with no place', sentence('GPGGA,101500,,N,,E,1,00,,,,,,,') + sentence('GPRMC,1,A'), [null, null]],
  ['a place off the Earth', sentence('GPGLL,9100.0000,N,00715.0000,E,101500,A,A'), [null]],
  ['no hemisphere', sentence('GPGLL,4830.0000,,00715.0000,E,101500,A,A'), [null]],
  ['a changed digit', GOOD.replace('4830', '4831'), []],
  ['no checksum', GOOD.replace(/\*../, '') + GOOD.replace(/\*../, '*'), []],
  ['no dollar', GOOD.slice(1), []],
  ['a sentence cut short by the next', GOOD.slice(0, 30) + GOOD, [GOOD_FIX]],
  ['binary noise first', '\xb5\x62\x00\xff*$\r'.repeat(100) + GOOD, [GOOD_FIX]],
  ['an endless sentence', sentence(`GPGLL,4830.0,N,00715.0,E,1,A,${'0'.repeat(200)}`), []],
  ['other sentences', sentence('GPGSA,A,3,20,,,,13,31,,04,,,,,02.7,01.4,02.3') + sentence('GPVTG,,T') + '\r\n$\n', []],
];

/** 6 and E are estimated, 7 and M typed in, 8 and S simulated, and N is not valid. The others are measured. */
const KINDS_OF_FIX = [
  ['GGA', (quality) => `GPGGA,101500,4830.0000,N,00715.0000,E,${quality},08,1.0,10,M,46,M,,`, '123459', '0678'],
  ['RMC', (mode) => `GNRMC,101500,A,4830.0000,N,00715.0000,E,0.0,,010125,,,${mode}`, 'ADFRP', 'EMSN'],
  ['RMC of NMEA 4.1', (mode) => `GNRMC,101500,A,4830.0000,N,00715.0000,E,0.0,,010125,1.0,E,${mode},V`, 'AD', 'EMSN'],
  ['GLL', (mode) => `GPGLL,4830.0000,N,00715.0000,E,101500,A,${mode}`, 'AD', 'EMSN'],
];

const logs = existsSync(dataFile('nmea')) ? readdirSync(dataFile('nmea')).filter((name) => name.endsWith('.log')) : [];

/**
 * gpsd's file echoes each sentence that it accepted, and then what it made of it. Gives how many position sentences
 * there were, and its last word on each second: it can report a fix on one sentence and take it back on the next.
 */
function gpsdReading(log) {
  const seconds = [];
  let sentences = 0;
  for (const line of readFileSync(dataFile(`nmea/${log}.chk`), 'latin1').split('\n')) {
    if (/^\$..(GGA|RMC|GLL),/.test(line)) {
      const time = line.split(',')[line.includes('GLL') ? 5 : 1];
      if (seconds.at(-1)?.time !== time) seconds.push({ time });
      sentences++;
    } else if (line.startsWith('{"class":"TPV"') && seconds.length > 0) {
      const { mode, lat, lon } = JSON.parse(line);
      Object.assign(seconds.at(-1), { sentence: sentences - 1, fix: mode > 1 ? at(lat, lon) : null });
    }
  }
  return { sentences, verdicts: seconds.filter((second) => 'fix' in second) };
}

function readerTests(read) {
  test.each(CASES)('%s', (_, text, expected) => {
    for (const size of [1, 7, text.length]) expect(read(cut(text, () => size))).toEqual(expected);
  });

  test.each(KINDS_OF_FIX)('%s: only a measured place is a fix', (_, body, measured, others) => {
    const reportsFor = (letters) => read([...letters].map((letter) => sentence(body(letter))));
    expect(reportsFor(measured)).toEqual(Array(measured.length).fill(GOOD_FIX));
    expect(reportsFor(others)).toEqual(Array(others.length).fill(null));
  });

  describeWithData("gpsd's logs", () => {
    test('are there', () => expect(logs.length).toBeGreaterThan(0));

    for (const log of logs) {
      test(`${log} reads as gpsd reads it, in any chunks`, () => {
        const text = readFileSync(dataFile(`nmea/${log}`), 'latin1');
        const { sentences, verdicts } = gpsdReading(log);
        const random = seededRandom(1);
        expect(verdicts.length).toBeGreaterThan(5);
        for (const sizeOfNext of [() => 2000, () => 1 + Math.floor(random() ** 3 * 100)]) {
          const reports = read(cut(text, sizeOfNext));
          expect(reports).toHaveLength(sentences);
          expect(verdicts.map((verdict) => reports[verdict.sentence])).toEqual(verdicts.map(({ fix }) => fix));
        }
      });
    }
  });
}

describe('in Node', () => readerTests(readInNode));

describeOnEspruino('on the interpreter', () => {
  const call = positionOnEspruino();
  readerTests((chunks) => call('read', chunks));
});
