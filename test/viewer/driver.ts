import { Camera, fieldOf } from '../../host-tools/viewer/drawing/camera';
import { useBrowser } from '../support/browser';
import { geocast } from '../support/cli';

/** Starts `geocast view`. `stop` is Ctrl-C, and gives the command's result. */
export async function view(...args) {
  const controller = new AbortController();
  let finished;
  const url = await new Promise((resolve, reject) => {
    const onLine = (line) => line.startsWith('http://') && resolve(line);
    finished = geocast(['view', '--no-open', ...args], { signal: controller.signal, onLine });
    finished.then(({ err }) => reject(new Error(err)));
  });
  return { url, stop: () => (controller.abort(), finished) };
}

/** A browser, and a `geocast view` that is stopped after each test. */
export function useViewer() {
  const openPage = useBrowser();
  let running;
  afterEach(async () => {
    if (running) expect((await running.stop()).code).toBe(0);
    running = undefined;
  });
  return async (args, options) => openPage((running = await view(...args)).url, options);
}

/** Waits until an element's text, or a field's value, matches. */
export async function expectText(page, selector, pattern) {
  const read = (found) => (found.matches('input') ? found.value : found.innerText);
  const deadline = Date.now() + 90_000;
  let text = await page.locator(selector).evaluate(read);
  while (!pattern.test(text) && Date.now() < deadline) {
    await drawn(page);
    text = await page.locator(selector).evaluate(read);
  }
  expect(text).toMatch(pattern);
}

export function drawn(page) {
  return page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
}

/** Where on the page a mote, or a point in metres, is while the map shows the whole layout. */
export async function locator(page, sites) {
  await expectText(page, '#size', /mote/);
  await drawn(page);
  const { x, y, width, height } = await page.locator('#map').boundingBox();
  const field = fieldOf(sites);
  const camera = Camera.fitting(field, Math.round(width), Math.round(height), field.box);
  return (place) => {
    const at = camera.place(typeof place === 'string' ? sites.find(({ id }) => id === place) : place);
    return [x + at.x, y + at.y];
  };
}

export async function select(page, id) {
  await page.fill('#find', id);
  await page.keyboard.press('Enter');
  await page.waitForFunction((id) => document.getElementById('mote-heading').textContent === `Mote ${id}`, id);
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

/** How many pixels of the map have exactly this colour. */
export async function pixelsOf(page, colour, canvas = '#sheet canvas') {
  await drawn(page);
  return page.locator(canvas).evaluateAll(
    (canvases, wanted) => {
      let count = 0;
      for (const canvas of canvases) {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        for (let at = 0; at < data.length; at += 4) {
          if (data[at + 3] > 200 && ((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]) === wanted) count++;
        }
      }
      return count;
    },
    parseInt(colour.slice(1), 16),
  );
}

/** The box, on the page, round the map's pixels of this colour. */
export async function extentOf(page, colour) {
  await drawn(page);
  return page.locator('#sheet canvas').evaluateAll(
    (canvases, wanted) => {
      const [xs, ys] = [[], []];
      for (const canvas of canvases) {
        const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const { left, top } = canvas.getBoundingClientRect();
        for (let at = 0; at < data.length; at += 4) {
          if (data[at + 3] < 200 || wanted.some((part, channel) => Math.abs(data[at + channel] - part) > 3)) continue;
          xs.push(left + ((at / 4) % width));
          ys.push(top + Math.floor(at / 4 / width));
        }
      }
      return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
    },
    [...Buffer.from(colour.slice(1), 'hex')],
  );
}

export const COLOURS = { greedy: '#7b2d8e', flood: '#00805e', L: '#0b63b6', R: '#c64e00', reached: '#00563f' };
