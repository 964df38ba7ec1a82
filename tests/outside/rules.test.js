// What a page holds is checked against the commands that drive and solve.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {cases, pageData, read, recourse, serve, write} from './programs.js';

recourse('generate city --size 7 -o city.json');
const city = JSON.parse(read('city.json'));

/** Every joint outcome of the arcs, with its probability. */
function outcomes([arc, ...rest]) {
  if (!arc) return [{costs: {}, chance: 1}];
  return outcomes(rest).flatMap(({costs, chance}) => arc.costs.map((cost, k) =>
    ({costs: {...costs, [arc.id]: cost}, chance: chance * arc.probabilities[k]})));
}

for (const policy of ['--method=forward', '--model=redraw', '--model=spatial-lookahead', '--model=redraw --give-up-cost=90']) {
  test(`with ${policy}, each rule decides as the policy does`, () => {
    const args = ['city.json', '--to=24', ...policy.split(' ')];
    const {nodes, arcs, rules, sampled_rules} = pageData([...args, '--trips=10']);
    assert.deepEqual(sampled_rules, []);
    const questions = nodes.id.filter((at) => at !== '24').flatMap((at) =>
      outcomes(city.arcs.filter(({from}) => from === at)).map((outcome) => ({at, ...outcome})));
    const input = questions.map(({at, costs}, trip) => JSON.stringify({trip, at, costs})).join('\n');
    const answers = recourse(['drive', ...args], {input}).stdout.trim().split('\n').map(JSON.parse);
    const chances = new Map(rules.flat().map((clause) => [clause, 0]));
    questions.forEach(({at, costs, chance}, i) => {
      const rule = rules[nodes.id.indexOf(at)];
      const clause = rule.find(([arc, , limit]) => limit === undefined || costs[arcs.id[arc]] <= Number(limit));
      assert.equal(arcs.id[clause[0]] ?? clause[0], answers[i].arc ?? answers[i].action, JSON.stringify(questions[i]));
      chances.set(clause, chances.get(clause) + chance);
    });
    for (const [clause, chance] of chances) assert.ok(Math.abs(clause[1] - chance) < 1e-4);
  });
}

test('odd networks have pages, with the values that they should', () => {
  const files = ['traps', 'random-failures', 'random-markov', 'random-negative', 'random-scenarios', 'random-spatial'];
  for (const {name, args, expect} of files.flatMap((file) => cases(file).slice(0, file === 'traps' ? 99 : 6))) {
    if (!expect.values && expect.expected_cost === undefined) continue;
    const {nodes, report, sampled_values} = pageData([...args, '--trips=10']);
    assert.ok(nodes.xy.every((value) => value >= 0 && value <= 1e6), name);
    const pairs = expect.values && !sampled_values
      ? Object.entries(expect.values).map(([id, value]) => [nodes.value[nodes.id.indexOf(id)], value])
      : [[report.expected_cost, expect.expected_cost]];
    for (const [shown, value] of pairs) {
      assert.ok(shown === value || Math.abs(shown - value) <= 1e-4 * Math.max(1, Math.abs(value)), name);
    }
  }
});

test('a grid without positions is laid out flat', () => {
  recourse('generate grid --width 15 --height 15 -o grid.json');
  const {nodes, arcs, mapped} = pageData([write('bare.json', {arcs: JSON.parse(read('grid.json')).arcs}), '--to=0']);
  const apart = (a, b) => Math.hypot(nodes.xy[2 * a] - nodes.xy[2 * b], nodes.xy[2 * a + 1] - nodes.xy[2 * b + 1]);
  const between = (a, b) => apart(nodes.id.indexOf(a), nodes.id.indexOf(b));
  assert.equal(mapped, false);
  assert.ok(Math.min(between('0', '224'), between('14', '210')) > 7e5);
  assert.ok(Math.max(...arcs.from.map((from, arc) => apart(from, arcs.to[arc]))) < 1.7e5);
});

test('a server gives the same page', async (t) => {
  const server = await serve(t);
  recourse(`upload city city.json --server ${server}`);
  const [local, remote] = [['city.json'], ['city', '--server', server]].map((network) => {
    const page = pageData([...network, '--from=6', '--to=24', '--method=forward', '--trips=50']);
    return {...page, report: {...page.report, solve_seconds: 0}};
  });
  assert.deepEqual(remote, local);
  assert.equal(local.policy.trips, 50);
});

test('a wrong call is explained', () => {
  assert.match(recourse('view city.json --to 24', {status: 2}).stderr, /--output is required/);
  assert.match(recourse('view city.json --to 24 --from x -o x.html', {status: 1}).stderr, /"x"/);
});
