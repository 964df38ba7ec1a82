// The package is unpacked into a folder, and everything is run from there.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {build, folder, read, run, serve, source} from './programs.js';

run('cpack', ['--config', `${build}/CPackConfig.cmake`, '-B', 'package']);
const deb = `package/${fs.readdirSync(`${folder}/package`).find((name) => name.endsWith('.deb'))}`;
run('dpkg-deb', ['--extract', deb, 'root']);
const usr = `${folder}/root/usr`;
const env = {PATH: `${usr}/bin:/usr/bin:/bin`};
const shell = (script, options) => run('bash', ['-c', script], {env, ...options}).stdout;

test('the package names what it needs, and not where it was built', () => {
  assert.match(deb, /\/recourse_\d+\.\d+\.\d+_\w+\.deb$/);
  assert.match(run('dpkg-deb', ['--field', deb, 'Depends']).stdout, /libgrpc\+\+.*libsqlite3/);
  assert.match(read(`${usr}/lib/systemd/system/recourse.service`), /^ExecStart=\/usr\/bin\/recourse-server/m);
  run('grep', ['-rIlF', '-e', `${source}/core`, '-e', `${build}/`, `${usr}/lib`], {status: 1});
});

test('cmake --install gives the same files, for its own prefix', () => {
  run('cmake', ['--install', build, '--prefix', `${folder}/prefix`]);
  assert.equal(shell('cd prefix && find . -type f | sort'), shell('cd root/usr && find . -type f | sort'));
  assert.ok(read('prefix/lib/systemd/system/recourse.service').includes(`=${folder}/prefix/bin/recourse-server`));
});

test('the programs, the protos and the libraries do the main job', async (t) => {
  const server = await serve(t, `${usr}/bin/recourse-server`);
  const trip = `city --server ${server} --from 0 --to 35 --method forward --trips 20`;
  const fleet = shell(`recourse generate city --size 6 -o city.json &&
    recourse upload city city.json --server ${server} >/dev/null &&
    recourse view ${trip} -o city.html && recourse simulate ${trip} --json`);
  assert.equal(JSON.parse(fleet).arrived, 20);
  assert.match(read('city.html'), /"kind": "policy"/);

  const example = [`${source}/examples/node/trip.js`, '--server', server, '--protos', `${usr}/share/recourse/proto`];
  assert.match(run(process.execPath, example).stdout, /ACTION_ARRIVED after 84 s/);

  fs.cpSync(`${source}/examples/cpp`, `${folder}/mine`, {recursive: true});
  shell(`cmake -G Ninja -S mine -B mine/build -DCMAKE_PREFIX_PATH=${usr} && ninja -C mine/build`);
  assert.equal(shell('mine/build/in-process'), 'take lane, with 74 to go\n');
  assert.equal(shell(`mine/build/remote ${server} commute home work`), 'go drive\n');
});

test('find_package gives the core without gRPC, and says what is missing', () => {
  const configure = (component, status) => {
    fs.mkdirSync(`${folder}/${component}`);
    fs.writeFileSync(`${folder}/${component}/CMakeLists.txt`, `cmake_minimum_required(VERSION 3.25)
      project(mine CXX)
      find_package(recourse REQUIRED COMPONENTS ${component})
      add_executable(mine ${source}/examples/cpp/in_process.cc)
      target_link_libraries(mine recourse::core)`);
    return shell(`cmake -G Ninja -S ${component} -B ${component}/build -DCMAKE_PREFIX_PATH=${usr} \
      -DCMAKE_DISABLE_FIND_PACKAGE_gRPC=ON 2>&1`, {status});
  };
  configure('core', 0);
  assert.doesNotMatch(read('core/build/build.ninja'), /grpc|protobuf/i);
  assert.match(configure('client', 1), /The component client was not found/);
});

test('bash completes commands, flags and names', () => {
  const complete = (line) => {
    const words = line.split(' ');
    return shell(`source ${usr}/share/bash-completion/completions/${words[0]}
      COMP_WORDS=(${words.map((word) => `'${word}'`).join(' ')}) COMP_CWORD=${words.length - 1}
      $(complete -p ${words[0]} | sed 's/.*-F //') '${words.at(-1)}'; echo "\${COMPREPLY[*]}"`).trim();
  };
  assert.equal(complete('recourse vi'), 'view');
  assert.equal(complete('recourse generate ci'), 'city');
  assert.equal(complete('recourse solve city.json --geo'), '--geojson');
  assert.equal(complete('recourse solve city.json --model sp'), 'spatial spatial-lookahead');
  assert.equal(complete('recourse solve city.json --method fo'), 'forward');
  assert.equal(complete('recourse solve '), '');
  assert.equal(complete('recourse-server --lis'), '--listen');
});
