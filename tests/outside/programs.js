// Runs programs as a user would, in a folder that is removed at the end.
import assert from 'node:assert/strict';
import {spawn, spawnSync} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import {tmpdir} from 'node:os';
import path from 'node:path';
import {fileURLToPath} from 'node:url';

export const source = path.resolve(fileURLToPath(import.meta.url), '../../..');
export const build = path.resolve(process.env.RECOURSE_BUILD ?? `${source}/build`);
export const data = path.resolve(process.env.RECOURSE_DATA ?? `${source}/../shared/data`);
export const folder = fs.mkdtempSync(`${tmpdir()}/recourse-`);
process.on('exit', () => fs.rmSync(folder, {recursive: true}));

export const read = (name) => fs.readFileSync(path.resolve(folder, name), 'utf8');

export function write(name, content) {
  fs.writeFileSync(`${folder}/${name}`, typeof content === 'string' ? content : JSON.stringify(content));
  return name;
}

/** Fails unless the program exits with `status`. */
export function run(program, args, {status = 0, ...options} = {}) {
  const result = spawnSync(program, args, {cwd: folder, encoding: 'utf8', maxBuffer: 1 << 30, ...options});
  assert.ifError(result.error);
  assert.equal(result.status, status, `${program} ${args.join(' ')}\n${result.stdout}${result.stderr}`);
  return result;
}

/** A string is split at its spaces. */
export function recourse(args, options) {
  return run(`${build}/bin/recourse`, typeof args === 'string' ? args.split(' ') : args, options);
}

/** Gives the address of a server that lasts as long as the test. */
export function serve(test, program = `${build}/bin/recourse-server`) {
  const store = `${fs.mkdtempSync(`${folder}/store-`)}/store.db`;
  const server = spawn(program, ['--listen', '127.0.0.1:0', '--store', store], {stdio: ['ignore', 'ignore', 'pipe']});
  const exited = once(server, 'exit');
  test.after(() => server.kill() && exited);
  return new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => {
      const found = /listening on (127\.0\.0\.1:\d+)\D/.exec((log += text));
      if (found) resolve(found[1]);
    });
    exited.then(() => reject(new Error(log)), reject);
  });
}

/** The cases of a file in tests/data/cases, each with the arguments that solve it. */
export function cases(file) {
  return read(`${source}/tests/data/cases/${file}.jsonl`).trim().split('\n').map((line, i) => {
    const {name, network, query, expect} = JSON.parse(line);
    const flags = Object.entries(query).map(([key, value]) => `--${key.replaceAll('_', '-')}=${value}`);
    return {name, network, expect, args: [write(`${file}-${i}.json`, network), ...flags]};
  });
}

/** What `recourse view` puts into its page. */
export function pageData(args) {
  const {stdout} = recourse(['view', ...args, '-o', '-']);
  return JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(stdout)[1]);
}
