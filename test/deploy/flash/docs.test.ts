import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findBoard } from '../../../boards';
import { PACKAGE_ROOT } from '../../../host-tools/package-root';
import { readTestbedFile } from '../../../host-tools/formats/testbed-file/read';
import { scratchFolder } from '../../support/scratch';

const scratch = scratchFolder();
const PAGE = readFileSync(join(PACKAGE_ROOT, 'docs', 'deploy.md'), 'utf8');

test("the deployment page's testbed file opens", () => {
  const { motes } = readTestbedFile(scratch.write('testbed.json', /```json\n([^`]*)```/.exec(PAGE)[1]));
  expect(motes.map(({ name }) => name)).toEqual(['1', 'gate', '3']);
});

test("its GPS pins are the images'", () => {
  const [, names, pins] = /\| Board +(\|.*)\n.*\n\| GPS pin +(\|.*)/.exec(PAGE);
  expect(pins.match(/D\d+/g)).toEqual(names.match(/[\w-]+/g).map((name) => `D${findBoard(name).gps.rx}`));
});

test("its LoRa wiring is the image's", () => {
  const { sck, miso, mosi, cs, reset, dio0 } = findBoard('esp32').lora;
  expect(PAGE).toMatch(/SCK +\| MISO +\| MOSI +\| NSS +\| RESET +\| DIO0/);
  expect([...PAGE.matchAll(/GPIO (\d+)/g)].map(([, pin]) => Number(pin))).toEqual([sck, miso, mosi, cs, reset, dio0]);
});
