import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readLayout } from '../../host-tools/formats/layout/read-layout';
import { PACKAGE_ROOT } from '../../host-tools/package-root';
import { reportHtml } from '../../host-tools/viewer/report';
import { describeInBrowser, useBrowser } from '../support/browser';
import { geocast } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { COLOURS, drag, drawn, expectText, locator, pixelsOf, view } from './driver';
import { MARKUP, SAMPLE_TRACE, sampleTrace, traceWithMarkup } from './sample';

const LAKE = join(PACKAGE_ROOT, 'examples', 'lake.csv');
const scratch = scratchFolder();
const numbersIn = async (page) => (await page.inputValue('#region')).split(',').map(Number);

/** Five by five positions, 10 m apart, with three motes at the middle one. */
const GRID = Array.from({ length: 25 }, (_, at) => ({ id: `m${at}`, x: 10 * (at % 5), y: 10 * Math.floor(at / 5) }));
GRID.push({ id: 'upper', x: 20, y: 20 }, { id: 'top', x: 20, y: 20 });
const gridFile = () => scratch.write('grid.csv', ['id,x,y', ...GRID.map((site) => Object.values(site))].join('\n'));

describeInBrowser('the viewer', () => {
  const openPage = useBrowser();
  let running;
  const openView = async (...args) => openPage((running = await view(...args)).url);
  const openFile = (path) => openPage(pathToFileURL(path).href);
  afterEach(async () => {
    if (running) expect((await running.stop()).code).toBe(0);
    running = undefined;
  });

  test('by pointer: pick a source, drag a circle and send; it plays, and ends as geocast send does', async () => {
    const page = await openView(LAKE, '--range', '30');
    const at = await locator(page, readLayout(LAKE).sites);
    await page.mouse.click(...at('1'));
    await drag(page, at({ x: 250, y: 100 }), at({ x: 250, y: 145 }));
    expect(await numbersIn(page)).toEqual([250, 100, 45].map((metres) => expect.closeTo(metres, -0.3)));
    await page.click('#send');
    await expectText(page, '#position', /^Frame \d+ of/);
    await page.getByRole('button', { name: 'Pause' }).click();
    await expectText(page, '#play', /Play/);

    const circle = (await numbersIn(page)).join();
    const sent = await geocast(['send', LAKE, '--range=30', '--from=1', '--circle', circle, '--text=hello', '--json']);
    const { delivered, inRegion } = JSON.parse(sent.out);
    await expectText(page, '#outcome', new RegExp(`^Reached ${delivered.length} of ${inRegion.length} motes`));
    await page.click('#to-start');
    for (const colour of Object.values(COLOURS)) expect(await pixelsOf(page, colour)).toBe(0);
    await page.click('#to-end');
    for (const colour of Object.values(COLOURS)) expect(await pixelsOf(page, colour)).toBeGreaterThan(0);
  });

  test('a rectangle, another algorithm, a reload, and a server that stops', async () => {
    const page = await openView(gridFile(), '--range', '15');
    const at = await locator(page, GRID);
    await page.mouse.click(...at('m0'));
    await page.getByRole('radio', { name: 'Rectangle' }).check();
    await drag(page, at({ x: 25, y: 38 }), at({ x: 39, y: 5 }));
    await page.selectOption('#algorithm', 'sf');
    await page.click('#send');
    await expectText(page, '#outcome', /^Reached 3 of 3 motes/);
    await page.reload();
    await expectText(page, '#outcome', /^Reached 3 of 3 motes/);
    expect(await pixelsOf(page, COLOURS.flood)).toBeGreaterThan(0);
    expect(await pixelsOf(page, COLOURS.L)).toBe(0);
    await running.stop();
    await expectText(page, '#connection', /not running/);
  });

  test('what cannot be sent is said', async () => {
    const page = await openView(gridFile(), '--range', '5');
    for (const [from, region, text, message] of [
      ['m99', '1,2,3', 'hi', /no mote “m99”/],
      ['m0', '1,2', 'hi', /as x, y, radius/],
      ['m0', '40,40,3', 'x'.repeat(999), /^Not sent: the text is 999 bytes/],
      ['m0', '40,40,3', 'hi', /^Not sent: mote m0 has no neighbours/],
    ]) {
      for (const [id, value] of Object.entries({ from, region, text })) await page.fill(`#${id}`, value);
      await page.click('#send');
      await expectText(page, '#send-error', message);
    }
  });

  test('motes at one position can each be picked; the map pans and zooms', async () => {
    const page = await openView(gridFile(), '--range', '15');
    const at = await locator(page, GRID);
    await page.getByRole('radio', { name: 'Inspect' }).check();
    for (const id of ['top', 'upper', 'm12']) {
      await page.mouse.click(...at(id));
      await expectText(page, '#mote-heading', new RegExp(`^Mote ${id}$`));
    }
    await page.mouse.click(...at('m12'));
    await expectText(page, '#mote-heading', /upper/);
    await page.locator('#stack').getByRole('button', { name: 'top' }).click();
    await expectText(page, '#mote-heading', /top/);

    await drag(page, at('m6'), at('m7'));
    await page.mouse.click(...at('m1'));
    await expectText(page, '#mote-heading', /m0$/);
    await page.mouse.wheel(0, -300);
    await drawn(page);
    await page.mouse.click(...at('m3'));
    await expectText(page, '#mote-heading', /m1$/);
  });

  test('by keyboard alone', async () => {
    const page = await openView(gridFile(), '--range', '15');
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await expectText(page, '#size', /27 motes/);
    await press('?');
    await expectText(page, '#keys', /Make the selected mote the source/);
    await press('Escape', '/', 'm', '0', 'Enter', 's', 'ArrowUp', 'ArrowRight', 'ArrowUp', 'ArrowRight');
    await expectText(page, '#mote-heading', /m12/);
    await press('n', 'n');
    await expectText(page, '#mote-heading', /top/);
    await press('r', '[', 'c');
    const [x, y, radius] = await numbersIn(page);
    expect([x, y, radius < 10]).toEqual([20, 20, true]);
    await press('Enter');
    await expectText(page, '#outcome', /^Reached 3 of 3 motes/);
    await press('Home', '.', '.', ',');
    await expectText(page, '#caption', /^Mote m0 sent \d+ bytes: greedy to m6/);
    await press(' ');
    await expectText(page, '#position', /^End/);
  });

  test('a trace: scrub, and see the neighbours, the queue and the reasons of a mote at that moment', async () => {
    const page = await openView(SAMPLE_TRACE);
    const at = await locator(page, [...sampleTrace().header.sites, { id: 'edge of the region', x: 29, y: -7 }]);
    expect(await page.isVisible('#send-form')).toBe(false);
    await expectText(page, '#missed', /island\s+No chain of known links/);
    await page.mouse.click(...at('pump'));
    await expectText(page, '#planar', /^gate\s+mühle\s+weir$/);
    await expectText(page, '#output-lines', /^1\.041 s\s+weir\s+LED on$/);
    expect(await page.isVisible('#mote-controls')).toBe(false);
    await expectText(page, '#queue', /^Empty/);
    await page.fill('#scrub', '3');
    await expectText(page, '#queue tbody', /^flood\s+mühle\s+this one\s+pending$/);
    await expectText(page, '#steps', /Got flood from gate, and queued flood to weir, mühle\.\s+No mate was in/);
    await page.locator('#steps').getByRole('button', { name: 'frame 1' }).click();
    await expectText(page, '#queue tbody', /^flood\s+weir.*\s+flood\s+mühle/);
    await page.locator('#planar').getByRole('button', { name: 'mühle' }).click();
    await expectText(page, '#mote-status', /^At -33\.900045, 18\.400216\. In the region, not yet reached/);
    await expectText(page, '#steps', /Mates cancelled: got flood from weir/);
  });

  test('geocast send --report writes the replay as one file, and --svg a still', async () => {
    const files = ['--report', scratch.path('run.html'), '--svg', scratch.path('run.svg')];
    const geocastOptions = ['--range=15', '--from=m0', '--circle=40,40,11', '--text=hi', '--json'];
    const { frames } = JSON.parse((await geocast(['send', gridFile(), ...geocastOptions, ...files])).out);
    const result = `Reached 3 of 3 motes in the region with ${frames} frames.`;
    const page = await openFile(files[1]);
    await expectText(page, '#outcome', new RegExp(result));
    await page.click('#play');
    await expectText(page, '#position', /^(Start|Frame)/);
    expect(await (await openFile(files[3])).textContent('desc')).toBe(result);
    expect(readFileSync(files[1], 'utf8')).not.toMatch(/connect-src|https?:/);
  });

  test('ids, text, output, faults and the title stay text', async () => {
    const trace = traceWithMarkup();
    const bodies = [
      { type: 'print', text: MARKUP },
      { type: 'error', message: MARKUP, file: MARKUP, line: 1 },
      { type: 'faults', faults: [MARKUP] },
    ];
    trace.events.unshift(...bodies.map((body) => ({ atMs: 0, mote: MARKUP, ...body })));
    const page = await openFile(scratch.write('markup.html', reportHtml(trace, MARKUP)));
    await page.fill('#find', '</script>');
    await page.keyboard.press('Enter');
    await expectText(page, '#mote-heading', /script/);
    expect(await page.textContent('#mote-heading')).toBe(`Mote ${MARKUP}`);
    expect(await page.textContent('#title')).toBe(MARKUP);
    await expectText(page, '#output-lines', /<img[^]*Threw: <\/script>/);
    await expectText(page, '#fault-list', /<img[^]*<img/);
    expect(await page.locator('img').count()).toBe(0);
  });

  test('another page can neither read nor send, even with the token; without it, the viewer says so', async () => {
    running = await view(gridFile(), '--range', '15');
    const { origin, hash } = new URL(running.url);
    const other = createServer((_, response) => response.end('another site')).listen(0, '127.0.0.1');
    try {
      await once(other, 'listening');
      const stranger = await openPage(`http://127.0.0.1:${other.address().port}/`);
      const body = JSON.stringify({
        from: 'm0',
        region: { x: 0, y: 0, radius: 9 },
        text: '',
        algorithm: 'sf',
        flood: 'all',
      });
      const outcomes = await stranger.evaluate(
        async ([origin, token, body]) => {
          const headers = { Authorization: `Bearer ${token}` };
          const tries = [
            fetch(`${origin}/events`, { headers }),
            fetch(`${origin}/send`, { method: 'POST', headers, body }),
            fetch(`${origin}/send`, { method: 'POST', mode: 'no-cors', body }),
          ];
          return (await Promise.allSettled(tries)).map(({ status }) => status);
        },
        [origin, hash.slice(1), body],
      );
      expect(outcomes).toEqual(['rejected', 'rejected', 'rejected']);
    } finally {
      other.close().closeAllConnections();
    }
    await expectText(await openPage(origin), '#connection', /Open the whole address/);
    const page = await openPage(running.url);
    await expectText(page, '#caption', /Pick a source/);
    expect(await page.isVisible('#result')).toBe(false);
  });

  test('6,000 motes are drawn, and any one is found', async () => {
    const sites = Array.from({ length: 6000 }, (_, at) => ({ id: `${at}`, x: at % 100, y: Math.floor(at / 100) }));
    const events = sites.map(({ id, x }, at) => {
      const linked = [at - 100, at + 100, x > 0 ? at - 1 : -1, x < 99 ? at + 1 : -1].filter((peer) => sites[peer]);
      return { atMs: 0, mote: id, type: 'neighbours', linked: linked.map(String), planar: linked.map(String) };
    });
    const lines = [{ ...sampleTrace().header, sites }, ...events].map((line) => JSON.stringify(line));
    const page = await openView(scratch.write('large.jsonl', lines.join('\n')));
    const at = await locator(page, sites);
    await drag(page, at('3030'), at('3040'));
    await page.mouse.click(...at('5999'));
    await expectText(page, '#planar', /^5889\s+5988\s+5990$/);
    await page.waitForFunction(() => document.getElementById('sheet').style.transform === '');
  });
});
