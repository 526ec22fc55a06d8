// How smoothly the viewer shows a report: node dist/bench/viewer.js REPORT.html
import { pathToFileURL } from 'node:url';
import { chromium, type Page } from 'playwright-core';
import { messageOf } from '../host-tools/errors';
import { chromiumOptions, NO_CHROMIUM } from './chromium';

const REFRESHES = 120;

/** Page scripts. Each is run once a screen refresh, with `turn` counting up. */
const ACTIONS = {
  play: `if (turn === 0) document.getElementById('play').click()`,
  'scrub back': `const scrub = document.getElementById('scrub');
    scrub.value = scrub.max * (1 - turn / ${REFRESHES});
    scrub.dispatchEvent(new Event('input'))`,
  pan: `document.getElementById('map').dispatchEvent(
    new KeyboardEvent('keydown', { key: turn % 4 < 2 ? 'ArrowLeft' : 'ArrowRight', shiftKey: true, bubbles: true }))`,
  zoom: `document.getElementById('map').dispatchEvent(new WheelEvent('wheel', { deltaY: -6, clientX: 450, clientY: 350 }))`,
};

function refreshTimes(page: Page, action: string): Promise<number[]> {
  return page.evaluate(`(async () => {
    const times = [];
    for (let turn = 0; turn < ${REFRESHES}; turn++) {
      const start = performance.now();
      ${action};
      await new Promise(requestAnimationFrame);
      await new Promise((resolve) => setTimeout(resolve));
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b);
  })()`);
}

async function main(report: string | undefined): Promise<void> {
  const options = chromiumOptions();
  if (!report) throw new Error('name a report, as geocast send --report writes it');
  if (!options) throw new Error(NO_CHROMIUM);
  const browser = await chromium.launch(options);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    for (const [name, action] of Object.entries(ACTIONS)) {
      const startMs = performance.now();
      await page.goto(pathToFileURL(report).href);
      await page.waitForSelector('#outcome:not(:empty)');
      const openMs = performance.now() - startMs;
      const times = await refreshTimes(page, action);
      const [median, slow] = [0.5, 0.95].map((share) => times[Math.floor(share * times.length)].toFixed(0));
      console.log(`${name}: ${median} ms a refresh, 95 % within ${slow} ms (opened in ${openMs.toFixed(0)} ms)`);
    }
  } finally {
    await browser.close();
  }
}

main(process.argv[2]).catch((error) => {
  console.error(`error: ${messageOf(error)}`);
  process.exitCode = 1;
});
