import { deployedField } from '../deploy/attached/field';
import { describeInBrowser, useBrowser } from '../support/browser';
import { describeOnEspruino } from '../support/conditions';
import { scratchFolder } from '../support/scratch';
import { expectText, pixelsOf, select, view } from './driver';

const scratch = scratchFolder();
// A line, whose last mote has no console.
const NAMES = ['gate', 'pump', 'weir'];
const SITES = NAMES.map((_, index) => ({ id: String(index + 1), x: 10 * index, y: 0 }));

describeOnEspruino('a live testbed, on the BLE driver and a model of its chip', () => {
  describeInBrowser('in the viewer', () => {
    const openPage = useBrowser();
    let field, running;
    beforeAll(async () => {
      field = await deployedField(SITES, 12);
      const motes = SITES.map(({ id, x, y }, index) => {
        const attached = id === '3' ? {} : { board: 'puckjs', port: field.portOf(id) };
        return { id: Number(id), name: NAMES[index], x, y, ...attached };
      });
      running = await view(scratch.write('testbed.json', JSON.stringify({ version: 1, motes })));
    });
    afterAll(async () => {
      await running?.stop();
      await field?.close();
    });

    test('it sends over the radios, and shows what the attached motes report', async () => {
      const page = await openPage(running.url);
      await expectText(page, '#kind', /Live testbed/);
      await page.fill('#from', 'weir');
      await page.fill('#region', '15, 0, 6');
      await page.click('#send');
      await expectText(page, '#send-error', /weir is not attached/);

      await page.fill('#from', 'gate');
      await page.click('#send');
      await expectText(page, '#outcome', /^Reached 1 of 2 motes in the region.*No word from 1 mote/);
      await page.fill('#find', 'pump');
      await page.keyboard.press('Enter');
      await expectText(page, '#planar', /^gate\s+weir$/);
      await expectText(
        page,
        '#steps',
        /Got greedy from gate, and queued flood to weir[^]*Got the ack for flood to weir/,
      );
      const deliveries = field.testbed.deliveries.map(({ mote, payload }) => `${mote} ${payload}`);
      expect(deliveries).toEqual(['2 hello', '3 hello']);
      expect(await pixelsOf(page, '#1c4fa0', '#radio-sheet')).toBeGreaterThan(0);
      expect(await page.locator('#clock:visible, #mote-controls:visible, #algorithm [value=tree]').count()).toBe(0);
    });

    test('it shows a board’s prints, and its radio’s fault for as long as that lasts', async () => {
      const page = await openPage(running.url);
      await select(page, 'pump');
      expect([await page.isVisible('#faults'), await pixelsOf(page, '#d1242a')]).toEqual([false, 0]);
      field.consoles.get('2').run('geocast.faults.radio="no answer from the chip";console.log("level 3")');
      await expectText(page, '#fault-list', /^pump its radio does not work: no answer from the chip$/);
      await expectText(page, '#mote', /Fault: its radio does not work/);
      expect(await pixelsOf(page, '#d1242a')).toBeGreaterThan(0);
      await page.check('#pane-output');
      await expectText(page, '#output-lines', /pump\s+level 3/);
      field.consoles.get('2').run('delete geocast.faults.radio');
      await page.waitForSelector('#faults', { state: 'hidden' });
    });
  });
});
