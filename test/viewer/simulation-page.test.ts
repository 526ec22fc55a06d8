import { describeInBrowser } from '../support/browser';
import { scratchFolder } from '../support/scratch';
import { drag, drawn, expectText, extentOf, locator, pixelsOf, select, useViewer } from './driver';

const scratch = scratchFolder();
const INK = { up: '#5a3fc0', down: '#00697a', treeLink: '#a9cfd8', box: '#b3007d', trouble: '#d1242a' };
const BARS = { sends: '#1c4fa0', hears: '#3d9a50', off: '#b9c0ca' };

/** A cross with arms of two motes, 10 m apart. At a range of 12 m its only tree is the cross itself. */
const CROSS = [{ id: 'hub', x: 0, y: 0 }];
for (const [arm, x, y] of [
  ['e', 1, 0],
  ['n', 0, 1],
  ['w', -1, 0],
  ['s', 0, -1],
]) {
  for (const step of [1, 2]) CROSS.push({ id: `${arm}${step}`, x: 10 * step * x, y: 10 * step * y });
}
const layout = () => scratch.write('cross.csv', ['id,x,y', ...CROSS.map((site) => Object.values(site))].join('\n'));
const cross = (...flags) => [layout(), '--range', '12', ...flags];

const APPLICATION = `import type { Application } from 'geocast/firmware';
declare const BTN1: Pin;
const app: Application = (mote) => {
  if (mote.settings.id === 1) console.log('<b>21 °C</b>');
  const ask = () => mote.send({ x: 20, y: 0, radius: 3 }, 'ping', { returnAddress: true });
  setWatch(ask, BTN1, { repeat: true, edge: 'rising' });
  mote.on('delivery', (delivery) => {
    if (delivery.payload === 'ping') mote.reply(delivery, 'pong');
    else throw new Error('got ' + delivery.payload);
  });
};
export default app;
`;

async function send(page, from, region) {
  await page.fill('#from', from);
  await page.fill('#region', region);
  await page.click('#send');
}

describeInBrowser('a simulation in the viewer', () => {
  const openView = useViewer();

  test('an application prints, sends at the press of a button, is answered, and throws', async () => {
    const page = await openView(cross('--app', scratch.write('app.ts', APPLICATION)));
    await expectText(page, '#output-lines', /^[\d.]+ s\s+hub\s+<b>21 °C<\/b>$/);
    expect([await page.inputValue('#clock-speed'), await pixelsOf(page, INK.trouble)]).toEqual(['1', 0]);
    await select(page, 'w2');
    await page.fill('#pin', 'button');
    await page.keyboard.press('Enter');
    await expectText(page, '#control-error', /"button" is not the name of a pin/);
    await page.selectOption('#clock-speed', '10');
    await page.fill('#pin', 'BTN1');
    await page.keyboard.press('Enter');
    await expectText(page, '#runs', /1\. “ping” from w2, SF\+SPG\+G\s*2\. “pong” from e2 to w2/);
    await expectText(page, '#steps', /Delivered “pong”/);
    await expectText(page, '#outcome', /^Reached 1 of 1 mote/);
    await expectText(page, '#output-lines', /w2\s+Threw: .*got pong \(.*app\.ts:9\)$/);
    await expectText(page, '#output-count', /1 error/);
    await page.click('#to-present');
    expect(await pixelsOf(page, INK.trouble)).toBeGreaterThan(0);
    await page.fill('#output-filter', 'hub');
    await expectText(page, '#output-lines', /<\/b>$/);
    await page.check('#output-errors');
    await expectText(page, '#output-lines', /^No line matches/);
  });

  test('a mote is switched off and on, and dragged to where others hear it', async () => {
    const page = await openView(cross(), { reducedMotion: 'reduce' });
    const at = await locator(page, CROSS);
    await page.selectOption('#clock-speed', '0');
    await select(page, 'e1');
    await page.click('#power');
    await expectText(page, '#mote-status', /no power/);
    await send(page, 'hub', '15, 0, 6');
    await expectText(page, '#missed', /e1 It has no power\.\s+Missed e2 No chain/);
    expect(await pixelsOf(page, BARS.off, '#radio-sheet')).toBeGreaterThan(0);

    await page.selectOption('#clock-speed', '100');
    await page.click('#power');
    await expectText(page, '#planar', /^e2\s+hub$/);
    await page.getByRole('radio', { name: 'Move' }).check();
    await drag(page, at('w2'), at({ x: 20, y: 10 }));
    await expectText(page, '#planar', /^e2$/);
    await page.mouse.click(...at('w2'));
    await expectText(page, '#mote-heading', /^Mote$/);
    await page.mouse.click(...at({ x: 20, y: 10 }));
    await expectText(page, '#mote-status', /^At (19\.9|20)[.\d]*, (9\.9|10)[.\d]* m/);
    await page.selectOption('#clock-speed', '0');
    await send(page, 'n2', '20, 10, 2');
    await expectText(page, '#outcome', /^Reached 1 of 1 mote/);

    await page.selectOption('#runs', { index: 1 });
    await expectText(page, '#mote-status', /^At -20, 0 m/);
    await page.fill('#mote-position', '1e8, 0');
    await page.keyboard.press('Enter');
    await expectText(page, '#control-error', /^Not done: mote "w2" at .* is off the grid/);
  });

  test('the tree, a mote’s boxes, a drawn polygon, a receipt, and the timeline', async () => {
    const page = await openView(cross('--algorithm', 'tree'), { reducedMotion: 'reduce' });
    const at = await locator(page, CROSS);
    expect(await page.inputValue('#algorithm')).toBe('tree');
    expect(await pixelsOf(page, INK.treeLink)).toBeGreaterThan(0);
    await page.mouse.click(...at('w2'));
    await select(page, 'e1');
    await expectText(page, '#tree', /^At depth 1 of the tree, under hub/);
    await expectText(page, '#children', /^e2$/);
    const { left, right } = await extentOf(page, INK.box);
    for (const beyond of [at('e1')[0] - left, right - at('e2')[0]]) expect(Math.abs(beyond - 15)).toBeLessThan(8);

    // An L that holds e2 and n2. Its box also holds e1, n1 and the hub.
    await page.getByRole('radio', { name: 'Polygon' }).check();
    for (const [x, y] of [
      [-3, 22],
      [23, 22],
      [23, -3],
      [15, -3],
      [15, 15],
      [-3, 15],
    ])
      await page.mouse.click(...at({ x, y }));
    await page.check('#receipt');
    await page.click('#send');
    await expectText(page, '#outcome', /^Reached 2 of 2 motes.*Receipt: 2 motes got it, and every branch answered\.$/);
    for (const ink of [INK.up, INK.down]) expect(await pixelsOf(page, ink)).toBeGreaterThan(0);
    await expectText(page, '#steps', /Got down from hub, and queued down to e2[^]*Got the receipt of e2/);

    for (const bar of [BARS.sends, BARS.hears]) expect(await pixelsOf(page, bar, '#radio-sheet')).toBeGreaterThan(0);
    await page.locator('#radio').evaluate((rows) => rows.scrollTo(0, 0));
    await drawn(page);
    await page.click('#radio-sheet', { position: { x: 78, y: 22 } });
    await expectText(page, '#mote-heading', /w2/);
    await expectText(page, '#caption', /^Mote w2 sent \d+ bytes: up to w1/);
    await page.uncheck('#layer-treeLinks');
    expect(await pixelsOf(page, INK.treeLink)).toBe(0);
  });

  test('a pinch zooms about the fingers, and draws no region', async () => {
    const page = await openView(cross(), { hasTouch: true });
    const at = await locator(page, CROSS);
    await page.getByRole('radio', { name: 'Circle' }).check();
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...ids) =>
      screen.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: ids.map(at).map(([x, y], id) => ({ x, y, id })),
      });
    await touch('touchStart', 'w1', 'e1');
    await touch('touchMove', 'w2', 'e2');
    await touch('touchEnd');
    await drawn(page);
    await page.mouse.click(...at('e2'));
    await expectText(page, '#mote-heading', /e1/);
    await page.mouse.click(...at('n2'));
    await expectText(page, '#mote-heading', /n1/);
    expect(await page.inputValue('#region')).toBe('');
  });
});
