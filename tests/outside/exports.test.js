import assert from 'node:assert/strict';
import {test} from 'node:test';
import {recourse, write} from './programs.js';

const bend = [[10.1, 56.1], [10.15, 56.3], [10.2, 56.2]];
write('isle.json', {
  cost_unit: 'min',
  nodes: [{id: '=port', x: 10.1, y: 56.1}, {id: 'isle, north', x: 10.2, y: 56.2}, {id: 'rock'}],
  arcs: [
    {id: 'ferry', from: '=port', to: 'isle, north', costs: [20, 30, 100, 100], geometry: bend},
    {id: '@bridge', from: '=port', to: 'isle, north', costs: [50]},
  ],
});
const trip = ['isle.json', '--to', 'isle, north'];
const features = ({stdout}) => JSON.parse(stdout).features.map(({geometry, properties}) => [geometry, properties]);

test('a table is exported as CSV that runs no formula', () => {
  assert.equal(recourse(['solve', ...trip, '--csv']).stdout, 'node,value\n\'=port,37.5\n"isle, north",0\nrock,Infinity\n');
});

test('a table is exported as GeoJSON', () => {
  const result = recourse(['solve', ...trip, '--geojson']);
  assert.deepEqual(features(result), [
    [{type: 'Point', coordinates: [10.1, 56.1]}, {node: '=port', value: 37.5}],
    [{type: 'Point', coordinates: [10.2, 56.2]}, {node: 'isle, north', value: 0}],
    [null, {node: 'rock', value: 'Infinity'}],
  ]);
  assert.match(result.stderr, /null for 1 node without a position/);
});

test('flows are exported as GeoJSON and CSV', () => {
  const [ferry, bridge, port] = features(recourse(['flows', ...trip, '--from', '=port', '--geojson']));
  assert.deepEqual(ferry, [
    {type: 'LineString', coordinates: bend},
    {arc: 'ferry', from: '=port', to: 'isle, north', uses: 0.5, mean_cost: 25},
  ]);
  assert.deepEqual(bridge[0].coordinates, [bend[0], bend[2]]);
  assert.deepEqual(port[1], {node: '=port', visits: 1, waits: 0, gave_up: 0});
  assert.match(recourse(['flows', ...trip, '--from', '=port', '--csv']).stdout, /^uses,'@bridge,50,0\.5$/m);
});

test('what cannot be exported well is explained', () => {
  assert.match(recourse(['solve', ...trip, '--csv', '--geojson'], {status: 2}).stderr, /cannot both/);
  assert.match(recourse(['solve', ...trip, '--csv', '--from', 'rock'], {status: 2}).stderr, /leave out --from/);
  recourse('generate city --size 4 -o city.json');
  assert.match(recourse('solve city.json --to 0 --method forward --geojson').stderr, /not longitudes/);
});
