import assert from 'node:assert/strict';
import {after, test} from 'node:test';
import {MARKUP, closeBrowser, open, text} from './browser.js';
import {recourse, write} from './programs.js';

after(closeBrowser);

const [port, isle, ferry] = MARKUP;
const crossing = write('crossing.json', {
  cost_unit: 's',
  arcs: [
    {id: ferry, from: port, to: isle, costs: [20, 100]},
    {id: 'bridge', from: port, to: isle, costs: [50]},
  ],
});

test('compare plots the savings that it prints', async (t) => {
  const args = ['compare', crossing, '--from', port, '--to', isle];
  const {methods} = JSON.parse(recourse([...args, '--json', '--plot', 'also.html']).stdout);
  const page = await open(t, args);
  assert.equal(await text(page, 'h1'), `Methods from ${port} to ${isle}`);
  assert.deepEqual(
    await page.locator('#savings .name').allTextContents(),
    methods.slice(1).flatMap(({method, saving}) => [method, `${(100 * saving).toFixed(2)}%`]));
  assert.equal(await page.locator('#savings .bound').count(), 1);
  assert.equal(await page.locator('#costs g').count(), methods.length);
});

test('replay plots its verdict', async (t) => {
  const readings = Array.from({length: 200}, (_, i) =>
    `"${ferry.replaceAll('"', '""')}",${new Date(1.7e12 + i * 36e5).toISOString()},${i % 2 ? 20 : 100}`);
  const history = write('history.csv', ['arc,time,cost', ...readings].join('\n'));
  const page = await open(t, ['replay', crossing, history, '--from', port, '--to', isle, '--trips', '200']);
  assert.match(await text(page, 'header'), /Use: --model persistent/);
  assert.match(await text(page, 'table'), /fixed-route 200 50 s .* knowing the future 200 3\d/);
});

test('sweep dashes the states that wait', async (t) => {
  const quay = write('quay.json', {
    nodes: [{id: port, wait_cost: 1, states: {probabilities: [0.5, 0.5]}}],
    arcs: [{id: ferry, from: port, to: isle, costs: [20, 100]}],
  });
  const page = await open(t, ['sweep', quay, '--to', isle]);
  assert.ok((await text(page, 'table')).includes(`state 1 0 40 20 + 2 C wait state 1 40 ∞ 100 take ${ferry}`));
  assert.equal(await page.locator('.curve.waits').count(), 1);
  assert.equal(await page.locator('main :is(script, img)').count(), 0);
});

test('a plot needs a file that can be written', () => {
  const args = ['compare', crossing, '--from', port, '--to', isle, '--plot'];
  assert.match(recourse([...args, '-'], {status: 2}).stderr, /--plot: expected a file/);
  assert.match(recourse([...args, 'no/such.html'], {status: 1}).stderr, /no\/such\.html: /);
});
