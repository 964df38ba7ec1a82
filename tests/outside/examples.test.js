import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {build, folder, read, recourse, run, serve, source} from './programs.js';

run(`${source}/examples/python/make-stubs`, ['stubs']);
const env = {
  ...process.env,
  PATH: `${build}/bin:${process.env.PATH}`,
  PYTHONPATH: `${folder}/stubs`,
  PYTHONDONTWRITEBYTECODE: '1',
};
// Debian's modules load only in Debian's Python.
const python = (script, args, status) => run('/usr/bin/python3', [`${source}/examples/${script}`, ...args], {env, status});

const LANGUAGES = {
  Python: (args, status) => python('python/trip.py', args, status),
  Node: (args, status) => run(process.execPath, [`${source}/examples/node/trip.js`, ...args], {status}),
};

for (const [language, example] of Object.entries(LANGUAGES)) {
  test(`${language} uploads a network and drives a trip`, async (t) => {
    const server = ['--server', await serve(t)];
    const detour = [
      'at home: take drive, with 58.5 s to go',
      'at fork: take lane, with 74 s to go',
      'at mill: take track, with 40 s to go',
      'at work: ACTION_ARRIVED after 84 s\n',
    ].join('\n');
    assert.equal(example(server).stdout, detour);
    assert.equal(example([...server, '--bridge=Infinity']).stdout, detour);
    assert.match(example([...server, '--bridge=47.5']).stdout, /take bridge, with 47\.5 s to go\n.* after 57\.5 s/);
    assert.match(example([...server, '--bridge=NaN'], 1).stderr, /INVALID_ARGUMENT: .*"bridge"/);
  });
}

test('the demo drives a fleet, and leaves a page', () => {
  fs.mkdirSync(`${folder}/build`);
  fs.symlinkSync(`${build}/bin`, `${folder}/build/bin`);
  assert.match(run(`${source}/scripts/demo`, []).stdout, /arrived +2000 +2000/);
  assert.match(read('build/demo.html'), /"kind": "policy"/);
});

test('a fleet is driven in SUMO', async (t) => {
  const server = ['--server', await serve(t)];
  run('netgenerate', '--grid --grid.number 4 --grid.length 200 --xml-validation never -o grid.net.xml'.split(' '));
  const {stdout} = python('sumo/main.py',
    ['grid.net.xml', ...server, ...'--days 2 --minutes 8 --learning-minutes 20 --trips 1000 --incidents 60'.split(' ')]);
  const rows = Object.fromEntries(stdout.trim().split('\n').slice(1).map((line) => {
    const [name, arrived, rerouted, , mean] = line.split(/ {2,}/);
    return [name, {arrived: Number(arrived), rerouted: Number(rerouted), mean: Number(mean)}];
  }));
  const fixed = rows['fixed route'];
  assert.ok(fixed.arrived > 20, stdout);
  assert.deepEqual(Object.values(rows).map(({arrived}) => arrived), Array(5).fill(fixed.arrived));
  assert.deepEqual(
    Object.keys(rows).filter((name) => rows[name].rerouted > 0), ['Recourse', 'Recourse, live', 'SUMO rerouting']);
  assert.ok(rows['Recourse, live'].mean < fixed.mean, stdout);
  assert.doesNotMatch(recourse(['list', ...server]).stdout, /sumo-/);
  assert.match(python('sumo/main.py', ['none.net.xml', ...server], 1).stderr, /none\.net\.xml/);
});
