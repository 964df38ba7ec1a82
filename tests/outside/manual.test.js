// Runs the commands that the README and the tutorial show, and follows all links.
import assert from 'node:assert/strict';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {test} from 'node:test';

import {build, folder, read, run, source} from './programs.js';

async function freeAddress() {
  const listener = net.createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const {port} = listener.address();
  await once(listener.close(), 'close');
  return `127.0.0.1:${port}`;
}

/** A block of text must be among what the commands before it print. */
async function follow(page) {
  const cwd = fs.mkdtempSync(`${folder}/checkout-`);
  fs.mkdirSync(`${cwd}/build`);
  fs.symlinkSync(`${build}/bin`, `${cwd}/build/bin`);
  fs.symlinkSync(`${source}/examples`, `${cwd}/examples`);
  const steps = [];
  for (const [, kind, body] of read(`${source}/${page}`).matchAll(/^```(\w*)\n(.*?)^```/gms)) {
    // Another test runs the demo, and this one is run by the other command.
    if (kind === 'sh' && !body.startsWith('./run')) steps.push({body, shown: []});
    if (kind === 'text') steps.at(-1).shown = body.trim().split('\n');
  }
  const address = await freeAddress();
  const script = steps.map(({body}) => body.replaceAll('127.0.0.1:50051', address)).join('echo "<step>"\n');
  const {stdout} = run('bash', ['-ec', `trap 'kill $(jobs -p); wait' EXIT\n${script}`], {
    cwd,
    env: {...process.env, RECOURSE_LISTEN: address},
  });
  const printed = stdout.split('<step>');
  steps.forEach(({shown}, i) => shown.forEach((line) => assert.ok(printed[i].includes(line), printed[i])));
  return stdout;
}

test('the README gives a first decision', async () => assert.match(await follow('README.md'), /^arc +0-1$/m));

test('the tutorial prints what it shows', () => follow('docs/tutorial.md'));

test('each link leads to a file and a heading', () => {
  const pages = fs.readdirSync(`${source}/docs`).filter((name) => name.endsWith('.md'));
  const broken = [];
  for (const page of [`${source}/README.md`, ...pages.map((name) => `${source}/docs/${name}`)]) {
    for (const [link, file, anchor] of read(page).matchAll(/]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? path.resolve(path.dirname(page), file) : page;
      const anchors = () =>
        [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title.toLowerCase().replace(/[^\w -]/g, '').replaceAll(' ', '-'));
      if (!fs.existsSync(target) || (anchor && !anchors().includes(anchor))) broken.push(`${page} ${link}`);
    }
  }
  assert.deepEqual(broken, []);
});
