import { after, before } from 'node:test';
import { findChromium, launchChromium } from '../../build/scripts/chromium.js';
import { serve } from '../../build/scripts/static-server.js';
import { needs } from './helpers.js';

export function needsChromium() {
  return needs(findChromium(), 'Chromium');
}

/**
 * Keeps a browser for the suite that calls this. The function that it returns opens a page, which
 * fails its test if it has an uncaught error or asks another site for anything.
 */
export function useBrowser() {
  let browser;
  before(async () => {
    browser = await launchChromium();
  });
  after(() => browser.close());

  return async function open(url, use, pageOptions = {}) {
    const page = await browser.newPage(pageOptions);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
    });
    try {
      await page.goto(url);
      const result = await use(page);
      if (faults.length > 0) throw new Error(`the page misbehaved: ${faults.join('\n')}`);
      return result;
    } finally {
      await page.close();
    }
  };
}

/** Serves the folders for as long as `use(url)` runs. */
export async function withSite(folders, headers, use) {
  const site = await serve(folders, { headers });
  try {
    return await use(site.url);
  } finally {
    site.close();
  }
}
