// Opens pages in Chromium, with the network off.
import assert from 'node:assert/strict';
import {chromium} from 'playwright-core';
import {folder, recourse, run} from './programs.js';

let browser;
let pages = 0;

export const closeBrowser = () => browser?.close();

/**
 * Runs a command with `-o`, and opens what it wrote. The test fails if the page
 * throws, logs, opens a dialog or asks for anything.
 */
export async function open(test, args) {
  const file = `${folder}/page-${pages++}.html`;
  recourse([...(typeof args === 'string' ? args.split(' ') : args), '-o', file]);
  browser ??= await chromium.launch({
    executablePath: process.env.CHROMIUM ?? run('sh', ['-c', 'command -v chromium']).stdout.trim(),
    args: ['--disable-gpu'],
  });
  const page = await browser.newPage({viewport: {width: 1360, height: 840}, offline: true});
  page.setDefaultTimeout(120_000);
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.stack));
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  page.on('dialog', (dialog) => troubles.push('a dialog') && dialog.dismiss());
  page.on('request', (request) => request.url().endsWith('.html') || troubles.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(troubles, []);
  });
  await page.goto(`file://${file}`);
  assert.deepEqual(troubles, []);
  assert.doesNotMatch(await page.innerHTML('main'), /NaN|undefined/);
  return page;
}

/** With plain spaces. */
export async function text(page, selector) {
  return (await page.innerText(selector)).replace(/\s+/g, ' ').trim();
}

export const press = (page, name) => page.getByRole('button', {name, exact: true}).click();

/** Ids that would do harm if they were taken for markup. */
export const MARKUP = ['</script><script>alert(1)</script>', '<img src=x onerror=alert(2)>', '<!--<script>"&amp;{{data}}'];
