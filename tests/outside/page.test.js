import assert from 'node:assert/strict';
import fs from 'node:fs';
import {after, test} from 'node:test';
import {MARKUP, closeBrowser, open, press, text} from './browser.js';
import {cases, data, recourse, write} from './programs.js';

after(closeBrowser);

const roads = (home, fork, work, unit = 's') => write('roads.json', {
  cost_unit: unit,
  arcs: [
    {id: 'drive', from: home, to: fork, costs: [10]},
    {id: `to ${work}`, from: fork, to: work, costs: [40, 120], probabilities: [0.75, 0.25]},
    {id: 'lane', from: fork, to: 'mill', costs: [34]},
    {id: 'track', from: 'mill', to: work, costs: [40]},
  ],
});

async function find(page, id) {
  await page.fill('#find', id);
  await page.press('#find', 'Enter');
}

/** How many pixels of a canvas are painted. */
const painted = (page, id) => page.$eval(`#${id}`, (canvas) => {
  const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 3; i < data.length; i += 4) count += data[i] > 0;
  return count;
});

test('a page gives the figures, and the rule of a node', async (t) => {
  const page = await open(t, `view ${roads('home', 'fork', 'work')} --from home --to work --model redraw`);
  assert.equal(await text(page, '.figures'), 'Expected cost 58.5 s Fixed route 70 s Saving 16.4%');
  assert.equal(await text(page, '#words'), 'Take A unless it costs over 74 s, then B.');
  assert.match(await text(page, '#rule table'), /A to work to work 40–120 s 75% B lane to mill 34 s 25%/);
  assert.equal(await page.locator('#costs rect.policy').count(), 2);
  assert.equal(await page.locator('#costs rect.baseline').count(), 2);

  await find(page, 'mill');
  assert.equal(await text(page, '#words'), 'Always take A.');
  await find(page, 'work');
  assert.equal(await text(page, '#words'), 'This is the destination.');
  await find(page, 'nowhere');
  assert.equal(await page.$eval('#find', (input) => input.validationMessage), 'No node has this id.');
});

test('a trip is played step by step, and to its end', async (t) => {
  const page = await open(t, `view ${roads('home', 'fork', 'work')} --from home --to work`);
  await press(page, 'Step');
  const first = await text(page, '#story');
  assert.match(first, /^At home it sees drive at 10 s\. It takes drive and pays 10 s\..* 58\.5 s expected/);
  await press(page, 'Step');
  assert.match(await text(page, '#story'), /^At fork it sees to work at (40|120) s, lane at 34 s\./);
  await press(page, 'Back');
  assert.equal(await text(page, '#story'), first);
  await press(page, 'Play');
  await page.getByText('Arrived at work').waitFor();
  assert.match(await text(page, '#story'), /for (50 s.*cost 50 s|84 s.*cost 130 s)\.$/);
});

test('ids and units that look like markup stay text', async (t) => {
  const [home, fork, work] = MARKUP;
  const page = await open(t, ['view', roads(home, fork, work, '<i>'), '--from', home, '--to', work]);
  assert.equal(await page.title(), `From ${home} to ${work} · Recourse`);
  assert.equal(await text(page, '#rule h2'), `At node ${fork}`);
  await press(page, 'Step');
  await press(page, 'Step');
  assert.ok((await text(page, '#story')).startsWith(`At ${fork} it sees to ${work} at`));
  assert.equal(await page.locator('main :is(script, img, i)').count(), 0);
});

test('every model has a page', async (t) => {
  const published = (name) => cases('published').find((one) => one.name === name).args;
  recourse('generate failures -o links.json');
  for (const [args, words] of [
    [published('waller-figure-1'), /^Take A unless it costs over 31, then B\.$/],
    [published('psaraftis-two-states'), /^Take A unless it costs over \d+, then wait\.$/],
    [published('waller-table-2'), /^Take A if the way in .* Take B if the way in /],
    [[...published('waller-table-2').slice(0, 1), '--to=t', '--model=spatial-lookahead'], /^Take A unless/],
    [published('polychronopoulos-fan'), /^Take A /],
    [published('polychronopoulos-star'), /^Take A /],
    [['links.json', '--from=0', '--to=24'], /^Take A before any failure\. Take B after the failure of /],
  ]) {
    const page = await open(t, ['view', ...args, '--trips=200']);
    assert.match(await text(page, '#words'), words);
    assert.ok(await painted(page, 'flows') > 100);
    await page.locator('#player input').press('End');
    assert.match(await text(page, '#story'), /^Arrived at /);
  }
});

test('a deadline is shown, and its rules come from trips that have used some of it', async (t) => {
  const page = await open(t, `view ${write('late.json', {
    arcs: [
      {from: 'home', to: 'fork', costs: [10, 30]},
      {id: 'sure', from: 'fork', to: 'work', costs: [50]},
      {id: 'risky', from: 'fork', to: 'mill', costs: [10]},
      {from: 'mill', to: 'work', costs: [10, 90]},
    ],
  })} --from home --to work --deadline 65 --model redraw`);
  assert.equal(await text(page, '.figures >> nth=0'), 'On time 75.0% By fixed route 50.0% Due within 65');
  assert.match(await text(page, '#words'), /^Take A or B, depending on .* the time taken so far\.$/);
  assert.equal(await page.locator('#costs .late').count(), 1);
});

test('a destination that cannot be reached is explained', async (t) => {
  const page = await open(t, `view ${roads('home', 'fork', 'work')} --from work --to home`);
  assert.match(await text(page, '.warning'), /no route leads from there/);
  await press(page, 'Step');
  assert.match(await text(page, '#story'), /No route is left/);
});

test('the map of a city is moved, clicked and read without colour', async (t) => {
  recourse('generate city --size 20 -o city.json');
  const page = await open(t, 'view city.json --from 19 --to 210 --trips 200');
  const {x, y, width, height} = await page.locator('#map').boundingBox();
  assert.ok(await painted(page, 'ground') > (width * height) / 3);

  const lightness = await page.$$eval('#legend rect[fill^=rgb]', (bands) => bands.map((band) => {
    const [red, green, blue] = band.getAttribute('fill').match(/\d+/g);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  }));
  assert.ok(lightness.length > 5);
  lightness.slice(1).forEach((next, i) => assert.ok(next < lightness[i] - 3));

  await find(page, '105');
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 200, y + height / 2 + 90, {steps: 3});
  await page.mouse.up();
  await page.mouse.wheel(0, -200);
  await page.mouse.move(x + width / 2 + 201, y + height / 2 + 90);
  assert.match(await text(page, '.tip'), /^105 · [\d.]+ s to go$/);

  await find(page, '210');
  await page.locator('#map').press('ArrowLeft');
  await page.locator('#player input').press('End');
  await press(page, 'Back');
  assert.notEqual(await text(page, '#rule h2'), 'At node 210');
  await page.mouse.click(x + width / 2 + 80, y + height / 2);
  assert.equal(await text(page, '#rule h2'), 'At node 210');

  await press(page, 'Show where the trips go');
  const before = await painted(page, 'nodes');
  await page.getByLabel('Fixed route').uncheck();
  assert.ok(await painted(page, 'nodes') < before);
  await page.getByLabel('Expected use').uncheck();
  assert.equal(await painted(page, 'flows'), 0);
});

const sydney = `${data}/tntp/Sydney_net.tntp`;
test('Sydney slides without being painted again', {skip: !fs.existsSync(sydney)}, async (t) => {
  const page = await open(t, ['view', sydney, '--spread=1:0.6,1.5:0.3,3:0.1', '--to=7', '--trips=100']);
  const paints = await page.$eval('#map', (map) => {
    const observer = new MutationObserver(() => {});
    observer.observe(map.querySelector('#ground'), {attributes: true});
    for (let i = 0; i < 30; i++) map.dispatchEvent(new WheelEvent('wheel', {deltaY: -20, clientX: 900, clientY: 400}));
    return [observer.takeRecords().length, map.firstChild.style.transform];
  });
  assert.equal(paints[0], 0);
  assert.match(paints[1], /scale\(4\.48/);
  await page.waitForFunction(() => document.querySelector('.sheets').style.transform === '');
  await find(page, '30872');
  assert.match(await text(page, '#words'), /^Take A unless it costs over [\d.]+ min, then B\.$/);
});
