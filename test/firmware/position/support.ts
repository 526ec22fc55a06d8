import { join } from 'node:path';
import { nmeaReader } from '../../../firmware/position/nmea';
import { LockStep, lockStepDriver } from '../../../host-tools/simulation/espruino/lock-step';
import { bundle } from '../../../host-tools/image/bundle';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { VirtualClock } from '../../../host-tools/simulation/clock';
import { nodePlatform } from '../../../host-tools/simulation/node-platform';

export const platform = nodePlatform(new VirtualClock(), Math.random);

export function sentence(body) {
  const sum = [...Buffer.from(body, 'latin1')].reduce((all, byte) => all ^ byte, 0);
  return `$${body}*${sum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}

function angle(degrees, digits, letters) {
  const whole = Math.floor(Math.abs(degrees));
  const minutes = ((Math.abs(degrees) - whole) * 60).toFixed(6).padStart(9, '0');
  return `${String(whole).padStart(digits, '0')}${minutes},${letters[degrees < 0 ? 1 : 0]}`;
}

export const gga = ({ lat, lon }, quality = 1) =>
  sentence(`GPGGA,120000.00,${angle(lat, 2, 'NS')},${angle(lon, 3, 'EW')},${quality},08,1.0,10.0,M,46.0,M,,`);

export function cut(text, sizeOfNext) {
  const chunks = [];
  for (let at = 0; at < text.length; at += chunks.at(-1).length) chunks.push(text.substr(at, sizeOfNext()));
  return chunks;
}

/** A reader's reports, with null for "no fix". */
export function readInNode(chunks) {
  const reports = [];
  const feed = nmeaReader(platform, (fix) => reports.push(fix ?? null));
  for (const chunk of chunks) feed(chunk);
  return reports;
}

const ENTRY = `
  import { espruinoPlatform } from ${JSON.stringify(join(PACKAGE_ROOT, 'firmware/espruino/platform.ts'))};
  import { nmeaReader } from ${JSON.stringify(join(PACKAGE_ROOT, 'firmware/position/nmea.ts'))};
  import { project, unproject } from ${JSON.stringify(join(PACKAGE_ROOT, 'firmware/position/projection.ts'))};
  host.on('read', (chunks) => {
    const reports = [];
    const feed = nmeaReader(espruinoPlatform, (fix) => reports.push(fix || null));
    for (const chunk of chunks) feed(chunk);
    return reports;
  });
  host.on('project', project);
  host.on('unproject', unproject);`;

/** The minified position code on the interpreter, for the tests of the enclosing `describe`. */
export function positionOnEspruino() {
  let interpreter;
  beforeAll(async () => {
    const { text } = await bundle({ entry: 'entry', generated: { entry: ENTRY }, globals: ['host'] });
    const fail = (error) => {
      throw new Error(String(error));
    };
    interpreter = new LockStep({
      name: 'position',
      clock: new VirtualClock(),
      clockRate: 1,
      driver: await lockStepDriver(),
      programs: [text],
      handlers: {},
      onPrint: fail,
      onThrow: fail,
      onFailure: fail,
    });
  });
  afterAll(() => interpreter?.stop());
  return (name, ...args) => interpreter.call(name, ...args);
}
