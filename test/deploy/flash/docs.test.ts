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
  expect(motes.map(({ name }) => name)).toEqual(['gate', 'pump', 'mill']);
});

test("its GPS pins are the images'", () => {
  const pins = [...PAGE.matchAll(/`([\w-]+)` D(\d+)/g)];
  expect(pins.length).toBeGreaterThan(5);
  for (const [, name, pin] of pins) expect([name, findBoard(name).gps.rx]).toEqual([name, Number(pin)]);
});

test("its LoRa wiring is the image's", () => {
  const { sck, miso, mosi, cs, reset, dio0 } = findBoard('esp32').lora;
  expect(PAGE).toContain(`SCK ${sck}, MISO ${miso}, MOSI ${mosi}, NSS ${cs}, RESET ${reset}, DIO0 ${dio0}.`);
});
