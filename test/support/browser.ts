import { chromium } from 'playwright-core';
import { chromiumOptions, NO_CHROMIUM } from '../../bench/chromium';
import { describeIf } from './conditions';

export const describeInBrowser = describeIf(chromiumOptions(), NO_CHROMIUM);

/**
 * One browser for a test file. Call it inside `describeInBrowser`. A test fails if its pages throw, break their
 * content security policy, or ask for anything from beyond this machine.
 */
export function useBrowser() {
  let browser;
  let pages = [];
  let faults = [];
  beforeAll(async () => {
    browser = await chromium.launch(chromiumOptions());
  });
  afterEach(async () => {
    const found = faults;
    await Promise.all(pages.map((page) => page.close()));
    [pages, faults] = [[], []];
    expect(found).toEqual([]);
  });
  afterAll(() => browser?.close());
  return async (url, options = {}) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    pages.push(page);
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()));
    page.on('request', (request) => {
      if (!/^(file:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
    });
    await page.goto(url);
    return page;
  };
}
