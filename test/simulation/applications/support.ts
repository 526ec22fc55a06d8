import { join } from 'node:path';
import { espruinoMotes } from '../../../host-tools/simulation/espruino/espruino-mote';
import { Testbed } from '../../../host-tools/simulation/testbed';
import { virtualMotes } from '../../../host-tools/simulation/virtual-mote';
import { describeOnEspruino } from '../../support/conditions';

/** Runs the same tests on both kinds of mote that take an application's file. */
export function describeOnBothKinds(body) {
  describe('on virtual motes', () => body(virtualMotes));
  describeOnEspruino('on Espruino motes', () => body(espruinoMotes));
}

/** Gives a function that starts motes 1, 2, … in a line. They are closed after each test. */
export function lineOfMotes() {
  const started = [];
  afterEach(() => Promise.all(started.splice(0).map((testbed) => testbed.close())));
  return async (options = {}, count = 1) => {
    const sites = Array.from({ length: count }, (_, index) => ({ id: `${index + 1}`, x: 10 * index, y: 0 }));
    const testbed = await Testbed.start({ layout: { sites }, range: 12, ...options });
    started.push(testbed);
    return testbed;
  };
}

/** The testbed's options for motes that run one file of app/. */
export const running = (motes, part) => ({
  kind: motes({ app: join(__dirname, 'app', 'main.ts') }),
  settings: { network: ['errors', 'globals', 'keeper', 'pins', 'events'].indexOf(part) },
});

/** What was printed since the last call. */
export const takePrints = (testbed) => testbed.prints.splice(0).map(({ text }) => text);
