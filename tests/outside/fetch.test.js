import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {folder, run, source} from './programs.js';

test('a project takes the core by a git URL, without gRPC', () => {
  // A repository of its own, so that what is not yet committed is tested too.
  for (const part of ['CMakeLists.txt', 'cmake', 'core']) {
    fs.cpSync(`${source}/${part}`, `${folder}/recourse/${part}`, {recursive: true});
  }
  const git = (words) => run('git', ['-C', 'recourse', ...words.split(' ')]);
  git('init --initial-branch main');
  git('add .');
  git('-c user.name=test -c user.email= -c commit.gpgSign=false commit --message Source');

  fs.cpSync(`${source}/examples/cpp`, `${folder}/mine`, {recursive: true});
  run('cmake', [
    '-G', 'Ninja', '-S', 'mine', '-B', 'build', `-DRECOURSE_GIT_URL=file://${folder}/recourse`,
    '-DCMAKE_UNITY_BUILD=ON', '-DCMAKE_DISABLE_FIND_PACKAGE_gRPC=ON', '-DCMAKE_DISABLE_FIND_PACKAGE_Protobuf=ON',
  ]);
  run('ninja', ['-C', 'build', '-j2', 'in-process']);
  assert.equal(run(`${folder}/build/in-process`, []).stdout, 'take lane, with 74 to go\n');
});
