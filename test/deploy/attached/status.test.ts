import { printable } from '../../../host-tools/formats/printable';
import { unpackStatus } from '../../../host-tools/formats/console/status';
import { reportOf, statusLines } from '../../../host-tools/deploy/attached/status';

const mote = { id: 1, name: 'buoy' };
const file = { motes: [mote, { id: 2, name: 'pier' }] };
const settings = { id: 1, boot: 3, origin: { lat: -33, lon: -70 } };

function textOf({ fix = undefined, position = null, faults = {}, queue = [] }) {
  const state = [settings, position, {}, queue.length, [], queue];
  const status = unpackStatus({ memory: [1, 2], image: ['v', 't-beam', 'lora'], faults, fix, mote: state });
  return statusLines(reportOf(file, mote, status)).join('\n');
}

test.each([
  [{ fix: false }, 'none (no GPS fix), so it does not route'],
  [{ fix: true, position: { x: 0, y: 0 } }, '0,0 m = -33,-70 (GPS fix)'],
  [{ fix: false, position: { x: 0, y: 0 } }, '(GPS fix lost, last one kept)'],
  [{ faults: { radio: 'no chip' } }, 'PROBLEM    its radio does not work: no chip'],
  [{ queue: [[2, 7, 9, 'L', true]] }, '1 bundle: pier#7 L to 9 (parked)'],
])('status of %j', (state, text) => expect(textOf(state)).toContain(text));

test('text from the air cannot drive the terminal', () => {
  expect(printable('a\x1b[2J\nb\x9b水')).toBe('a\\u001b[2J\\u000ab\\u009b水');
});
